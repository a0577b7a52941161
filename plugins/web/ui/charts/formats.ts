// Dates and numbers in the patterns of ICU, as Google Charts takes them.
import type { DataTable } from "./table";

function dateField(date: Date, letters: string): string {
  const padded = (number: number) => String(number).padStart(letters.length, "0");
  const length = letters.length > 3 ? "long" : "short";
  switch (letters[0]) {
    case "y":
      return letters.length === 2 ? padded(date.getFullYear() % 100) : padded(date.getFullYear());
    case "M":
      return letters.length > 2 ? date.toLocaleString(undefined, { month: length }) : padded(date.getMonth() + 1);
    case "E":
      return date.toLocaleString(undefined, { weekday: length });
    case "d":
      return padded(date.getDate());
    case "H":
      return padded(date.getHours());
    case "h":
      return padded(date.getHours() % 12 || 12);
    case "m":
      return padded(date.getMinutes());
    case "s":
      return padded(date.getSeconds());
    case "S":
      return String(1000 + date.getMilliseconds()).slice(1, 1 + letters.length);
    default:
      return date.getHours() < 12 ? "AM" : "PM";
  }
}

export function formatDate(date: Date, pattern: string): string {
  return pattern.replace(/'([^']*)'|([yMEdHhmsSa])\2*/g, (letters, quoted?: string) =>
    quoted === undefined ? dateField(date, letters) : quoted || "'",
  );
}

const namedFormats: Record<string, Intl.NumberFormatOptions> = {
  "": { maximumFractionDigits: 6 },
  decimal: { maximumFractionDigits: 6 },
  none: { maximumFractionDigits: 6, useGrouping: false },
  short: { notation: "compact" },
  long: { notation: "compact", compactDisplay: "long" },
  scientific: { notation: "scientific" },
  percent: { style: "percent" },
};

export function formatNumber(number: number, pattern = ""): string {
  const [, before = "", whole = "", fraction = "", after = ""] =
    /^((?:'[^']*'|[^#0'])*)([#0,]+)(?:\.([#0]*))?(.*)$/.exec(pattern) ?? [];
  if (!whole) return number.toLocaleString(undefined, namedFormats[pattern] ?? namedFormats[""]);
  const isPercentage = (before + after).replace(/'[^']*'/g, "").includes("%");
  const digits = (isPercentage ? 100 * number : number).toLocaleString(undefined, {
    useGrouping: whole.includes(","),
    minimumIntegerDigits: Math.max(whole.replace(/[#,]/g, "").length, 1),
    minimumFractionDigits: fraction.replace(/#/g, "").length,
    maximumFractionDigits: fraction.length,
  });
  return before.replace(/'/g, "") + digits + after.replace(/'/g, "");
}

abstract class Formatter<Type> {
  abstract formatValue(value: Type): string;

  format(table: DataTable, column: number): void {
    for (let row = 0; row < table.getNumberOfRows(); row++) {
      const value = table.getValue(row, column);
      if (value !== null) table.setFormattedValue(row, column, this.formatValue(value as Type));
    }
  }
}

export class DateFormat extends Formatter<Date> {
  constructor(private options: { pattern?: string; formatType?: "short" | "medium" | "long" } = {}) {
    super();
  }

  formatValue(date: Date): string {
    const { pattern, formatType = "short" } = this.options;
    return pattern
      ? formatDate(date, pattern)
      : date.toLocaleString(undefined, { dateStyle: formatType, timeStyle: "short" });
  }
}

export class NumberFormat extends Formatter<number> {
  constructor(private options: { pattern?: string; fractionDigits?: number; prefix?: string; suffix?: string } = {}) {
    super();
  }

  formatValue(number: number): string {
    const { pattern, fractionDigits = 2, prefix = "", suffix = "" } = this.options;
    return prefix + formatNumber(number, pattern ?? `#,##0.${"0".repeat(fractionDigits)}`) + suffix;
  }
}
