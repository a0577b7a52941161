// Draws what WebChart has sent, through google.visualization: the stand-in, or Google's own.
import type { Options } from "../charts/options";
import type { Google } from "../charts/main";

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

function tableOf({ series, end, title }: Description) {
  const table = new google.visualization.DataTable();
  const latest = new Date(new Date(end * 1000).toISOString().slice(0, -1)).getTime();
  const rows = new Map<number, (number | null)[]>();
  table.addColumn("datetime", "Time");
  series.forEach(({ unit, values, interval }, column) => {
    table.addColumn("number", unit || title);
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

function optionsOf({ title, series }: Description): Options {
  const units = [...new Set(series.map(({ unit }) => unit))];
  const axisOf = (unit: string) => {
    const own = series.filter((one) => one.unit === unit);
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
    hAxis: {},
    vAxis: units.length === 1 ? axisOf(units[0] ?? "") : {},
    vAxes: units.length === 1 ? {} : units.map(axisOf),
    series: series.map(({ unit }) => ({ targetAxisIndex: units.indexOf(unit) })),
  };
}

function draw(element: HTMLElement, description: Description): void {
  const table = tableOf(description);
  const options = optionsOf(description);
  const types = description.series.map(({ type }) => (type === 1 ? "bars" : "line"));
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
  const { ComboChart, ColumnChart, LineChart } = google.visualization;
  const Chart = isMixed ? ComboChart : types[0] === "bars" ? ColumnChart : LineChart;
  new Chart(element).draw(table, options);
}

export function drawCharts(root: ParentNode): void {
  for (const element of root.querySelectorAll<HTMLElement>("[data-chart]")) {
    const description = JSON.parse(element.dataset.chart ?? "") as Description;
    delete element.dataset.chart;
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
