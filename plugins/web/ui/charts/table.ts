// google.visualization.DataTable.

/** An array is a time of day: hours, minutes and seconds. */
export type Value = string | number | boolean | Date | number[] | null;

interface Cell {
  v: Value;
  f?: string;
}

interface Column {
  type?: string;
  label?: string;
  id?: string;
  role?: string;
  p?: { role?: string };
}

type GivenCell = Value | Cell | undefined;

function isDescription(given: unknown): given is object {
  return typeof given === "object" && given !== null && !(given instanceof Date) && !Array.isArray(given);
}

function cellOf(given: GivenCell): Cell {
  const cell: Cell = isDescription(given) ? { ...(given as Cell) } : { v: given ?? null };
  const date = typeof cell.v === "string" ? /^Date\(([\d, ]+)\)$/.exec(cell.v)?.[1] : undefined;
  if (date) cell.v = new Date(...(date.split(",").map(Number) as [number, number]));
  return cell;
}

function typeOf(value: Value | undefined): string {
  if (value instanceof Date) return "datetime";
  return Array.isArray(value) ? "timeofday" : typeof (value ?? 0);
}

/** Where a value lies on a continuous axis. */
export function positionOf(value: Value): number {
  if (!Array.isArray(value)) return Number(value);
  const [hours = 0, minutes = 0, seconds = 0] = value;
  return new Date(2000, 0, 1, hours, minutes, seconds).getTime();
}

export class DataTable {
  private columns: Column[] = [];
  private rows: Cell[][] = [];

  constructor(given?: string | { cols?: Column[]; rows?: { c: GivenCell[] }[] }) {
    const { cols = [], rows = [] } = (
      typeof given === "string" ? (JSON.parse(given) as object) : (given ?? {})
    ) as Exclude<typeof given, string | undefined>;
    for (const column of cols) this.addColumn(column);
    for (const row of rows) this.addRow(row.c);
  }

  addColumn(type: string | Column, label?: string, id?: string): number {
    for (const row of this.rows) row.push({ v: null });
    return this.columns.push(typeof type === "string" ? { type, label, id } : { ...type }) - 1;
  }

  addRow(cells: GivenCell[] = []): number {
    return this.rows.push(this.columns.map((_, column) => cellOf(cells[column]))) - 1;
  }

  addRows(rows: number | GivenCell[][]): number {
    for (const row of typeof rows === "number" ? Array.from({ length: rows }, () => []) : rows) this.addRow(row);
    return this.rows.length - 1;
  }

  removeRow(row: number): void {
    this.removeRows(row, 1);
  }

  removeRows(first: number, count: number): void {
    this.rows.splice(first, count);
  }

  removeColumn(column: number): void {
    for (const list of [this.columns, ...this.rows]) list.splice(column, 1);
  }

  getNumberOfRows(): number {
    return this.rows.length;
  }

  getNumberOfColumns(): number {
    return this.columns.length;
  }

  getColumnLabel(column: number): string {
    return this.column(column).label ?? "";
  }

  setColumnLabel(column: number, label: string): void {
    this.column(column).label = label;
  }

  getColumnType(column: number): string {
    return this.column(column).type ?? typeOf(this.rows.find((row) => row[column]?.v !== null)?.[column]?.v);
  }

  getColumnRole(column: number): string {
    return this.column(column).role ?? this.column(column).p?.role ?? "";
  }

  getColumnRange(column: number): { min: Value; max: Value } {
    const values = this.rows.map((row) => row[column]?.v ?? null).filter((value) => value !== null);
    values.sort(compare);
    return { min: values[0] ?? null, max: values[values.length - 1] ?? null };
  }

  getValue(row: number, column: number): Value {
    return this.cell(row, column).v;
  }

  setValue(row: number, column: number, value: Value): void {
    this.setCell(row, column, value);
  }

  setCell(row: number, column: number, value: Value, text?: string): void {
    Object.assign(this.cell(row, column), { v: value, f: text });
  }

  /** The text that the cell has been given, if any. */
  textOf(row: number, column: number): string | undefined {
    return this.cell(row, column).f;
  }

  getFormattedValue(row: number, column: number): string {
    return this.textOf(row, column) ?? this.getValue(row, column)?.toLocaleString() ?? "";
  }

  setFormattedValue(row: number, column: number, text: string): void {
    this.cell(row, column).f = text;
  }

  sort(by: number | { column: number; desc?: boolean } | (number | { column: number; desc?: boolean })[]): void {
    for (const key of [by].flat().reverse()) {
      const { column, desc = false } = typeof key === "number" ? { column: key } : key;
      this.rows.sort((one, other) => (desc ? -1 : 1) * compare(one[column]?.v ?? null, other[column]?.v ?? null));
    }
  }

  clone(): DataTable {
    return new DataTable({ cols: this.columns, rows: this.rows.map((c) => ({ c })) });
  }

  private column(column: number): Column {
    const found = this.columns[column];
    if (!found) throw new RangeError(`the table has no column ${column}`);
    return found;
  }

  private cell(row: number, column: number): Cell {
    const found = this.rows[row]?.[column];
    if (!found) throw new RangeError(`the table has no row ${row} with a column ${column}`);
    return found;
  }
}

function compare(one: Value, other: Value): number {
  if (typeof one === "string" && typeof other === "string") return one.localeCompare(other);
  return positionOf(one) - positionOf(other);
}

export function arrayToDataTable(rows: (GivenCell | Column)[][], hasNoHeader = false): DataTable {
  const table = new DataTable();
  for (const head of rows[0] ?? []) {
    if (hasNoHeader) table.addColumn({});
    else table.addColumn(isDescription(head) ? (head as Column) : { label: head?.toString() });
  }
  table.addRows(rows.slice(hasNoHeader ? 0 : 1) as GivenCell[][]);
  return table;
}
