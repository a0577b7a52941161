// A stand-in for the common part of Google Charts, on Chart.js.
import { whenParsed } from "../shared/dom";
import { addListener, chartOfKind } from "./chart";
import { DateFormat, NumberFormat } from "./formats";
import { arrayToDataTable, DataTable } from "./table";

/** As with Google's, it comes after the page's other scripts. */
function setOnLoadCallback(callback: () => void): void {
  whenParsed(() => setTimeout(callback));
}

function load(...values: unknown[]): Promise<void> {
  const { callback } = (values[values.length - 1] ?? {}) as { callback?: () => void };
  if (callback) setOnLoadCallback(callback);
  return new Promise(setOnLoadCallback);
}

const google = {
  load,
  setOnLoadCallback,
  charts: { load, setOnLoadCallback },
  visualization: {
    DataTable,
    arrayToDataTable,
    DateFormat,
    NumberFormat,
    LineChart: chartOfKind("line"),
    AreaChart: chartOfKind("area"),
    SteppedAreaChart: chartOfKind("steppedArea"),
    ScatterChart: chartOfKind("scatter"),
    ColumnChart: chartOfKind("bars"),
    BarChart: chartOfKind("sideways"),
    ComboChart: chartOfKind("combo"),
    PieChart: chartOfKind("pie"),
    events: { addListener },
  },
};

export type Google = typeof google;

// A program may name the loader although the page has it already.
if (!("google" in window)) Object.assign(window, { google });
