// Draws what WebChart has sent, through google.visualization: the stand-in, or Google's own.
import type { Options } from "../charts/options";
import type { Google } from "../charts/main";
import { make } from "../shared/dom";

declare const google: Google;

interface Series {
  type: number;
  unit: string;
  colour: number;
  decimals: number;
  interval: number;
  min?: number;
  max?: number;
  values: (number | null)[];
}

interface Description {
  title: string;
  width: number;
  height: number;
  /** The device's local time of the latest values, in seconds as if that were UTC. */
  end: number;
  series: Series[];
  scripts: string[];
}

/** The letter of a series' type. Columns are 1 as well, and any that is unknown is a line. */
function letterOf({ type }: Series): string {
  return type === 1 ? "c" : String.fromCharCode(type);
}

/** A program writes "Humidity|%" to give a series a name beside its unit. */
function unitOf({ unit }: Series): string {
  return unit.slice(unit.indexOf("|") + 1);
}

function labelOf({ unit }: Series): string {
  return unit.replace(/\|(.*)/, " ($1)");
}

function tableOf({ series, end, title }: Description) {
  const table = new google.visualization.DataTable();
  const latest = new Date(new Date(end * 1000).toISOString().slice(0, -1)).getTime();
  const rows = new Map<number, (number | null)[]>();
  table.addColumn("datetime", "Time");
  series.forEach((one, column) => {
    const { values, interval } = one;
    table.addColumn("number", labelOf(one) || title);
    values.forEach((value, index) => {
      const time = latest - (values.length - 1 - index) * interval * 60000;
      const row = rows.get(time) ?? series.map(() => null);
      row[column] = value;
      rows.set(time, row);
    });
  });
  table.addRows([...rows].sort(([one], [other]) => one - other).map(([time, row]) => [new Date(time), ...row]));
  return table;
}

/** How many values of each series lie in each of some equal ranges. */
function histogramOf({ series, title }: Description) {
  const all = series.flatMap(({ values }) => values.filter((value) => value !== null));
  const least = all.reduce((one, other) => Math.min(one, other), Infinity);
  const most = all.reduce((one, other) => Math.max(one, other), -Infinity);
  const count = most > least ? Math.ceil(Math.sqrt(all.length)) : Math.min(all.length, 1);
  const width = (most - least) / count || 1;
  const rangeOf = (value: number) => Math.min(Math.floor((value - least) / width), count - 1);
  const edge = (range: number) => (least + range * width).toFixed(series[0]?.decimals);
  const table = new google.visualization.DataTable();
  table.addColumn("string", "Range");
  for (const one of series) table.addColumn("number", labelOf(one) || title);
  for (let range = 0; range < count; range++) {
    const counts = series.map(({ values }) => values.filter((one) => one !== null && rangeOf(one) === range).length);
    table.addRow([`${edge(range)} – ${edge(range + 1)}`, ...counts]);
  }
  return table;
}

/** Its title is followed by the rows' labels, as in "Energy|Mo|Tu". */
function listingOf({ series, title }: Description): HTMLTableElement {
  const [caption = "", ...labels] = title.split("|");
  const rows = Array.from({ length: Math.max(...series.map(({ values }) => values.length)) }, (_, row) => {
    const cells = series.map(({ values, decimals }) => make("td", {}, values[row]?.toFixed(decimals) ?? "–"));
    return make("tr", {}, make("th", {}, labels[row] ?? String(row + 1)), ...cells);
  });
  const heads = ["", ...series.map(labelOf)].map((text) => make("th", {}, text));
  return make("table", { className: "listing" }, make("caption", {}, caption), make("tr", {}, ...heads), ...rows);
}

function optionsOf({ title, series }: Description): Options {
  // What is stacked or lies sideways has a single axis, whatever the units are.
  const letters = series.map(letterOf);
  const sharesAxis = letters.some((letter) => "sbh".includes(letter));
  const allUnits = [...new Set(series.map(unitOf))];
  const units = sharesAxis && allUnits.length > 1 ? [""] : allUnits;
  const axisOf = (unit: string) => {
    if (letters[0] === "h") return {};
    const own = series.filter((one) => sharesAxis || unitOf(one) === unit);
    const viewWindow = {
      min: Math.min(...own.map(({ min }) => min ?? NaN)),
      max: Math.max(...own.map(({ max }) => max ?? NaN)),
    };
    return { title: unit, ...(isNaN(viewWindow.min) ? {} : { viewWindow }) };
  };
  return {
    title,
    colors: series.map(({ colour }) => `#${colour.toString(16).padStart(6, "0")}`),
    legend: { position: series.length > 1 ? "bottom" : "none" },
    interpolateNulls: new Set(series.map(({ interval }) => interval)).size > 1,
    chartArea: {},
    isStacked: letters.includes("s"),
    hAxis: letters[0] === "b" ? axisOf(units[0] ?? "") : {},
    vAxis: letters[0] !== "b" && units.length === 1 ? axisOf(units[0] ?? "") : {},
    vAxes: units.length === 1 ? {} : units.map(axisOf),
    series: series.map((one) => ({ targetAxisIndex: sharesAxis ? 0 : units.indexOf(unitOf(one)) })),
  };
}

function draw(element: HTMLElement, description: Description): void {
  const letters = description.series.map(letterOf);
  const table = letters[0] === "h" ? histogramOf(description) : tableOf(description);
  const options = optionsOf(description);
  const types = letters.map((letter) => ("cbhs".includes(letter) ? "bars" : "line"));
  const isMixed = new Set(types).size > 1;
  if (isMixed) types.forEach((type, index) => Object.assign(options.series?.[index] ?? {}, { type }));
  for (const script of description.scripts) {
    try {
      // eslint-disable-next-line @typescript-eslint/no-implied-eval -- running the program's script is the purpose
      (new Function("dt", "o", "el", script) as (...values: unknown[]) => void)(table, options, element);
    } catch (error) {
      console.error(`WebChartJS of '${description.title}':`, error);
    }
  }
  if (options.done) return;
  const { BarChart, ComboChart, ColumnChart, LineChart } = google.visualization;
  const Bars = letters[0] === "b" ? BarChart : ColumnChart;
  const Chart = isMixed ? ComboChart : types[0] === "bars" ? Bars : LineChart;
  new Chart(element).draw(table, options);
}

export function drawCharts(root: ParentNode): void {
  for (const element of root.querySelectorAll<HTMLElement>("[data-chart]")) {
    const description = JSON.parse(element.dataset.chart ?? "") as Description;
    delete element.dataset.chart;
    if (description.series.map(letterOf)[0] === "t") {
      element.append(listingOf(description));
      continue;
    }
    element.style.height = `${description.height > 0 ? description.height : 260}px`;
    if (description.width > 0) element.style.width = `${description.width}px`;
    if (typeof google === "undefined") {
      element.textContent = "Google's charts could not be loaded; set web.charts to local.";
    } else {
      void google.charts.load("current", { packages: ["corechart"] });
      google.charts.setOnLoadCallback(() => draw(element, description));
    }
  }
}
