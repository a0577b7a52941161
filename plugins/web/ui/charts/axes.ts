// Google's axes as scales of Chart.js.
import type { Scale, ScaleOptions } from "chart.js";
import { formatDate, formatNumber } from "./formats";
import type { Axis } from "./options";
import { positionOf, type Value } from "./table";

const second = 1000;
const minute = 60 * second;
const hour = 60 * minute;
const day = 24 * hour;
const month = 30 * day;
const steps = [
  ...[1, 5, 15, 30].map((count) => count * second),
  ...[1, 2, 5, 10, 15, 30].map((count) => count * minute),
  ...[1, 2, 3, 4, 6, 12].map((count) => count * hour),
  ...[1, 2, 7, 14].map((count) => count * day),
  ...[1, 2, 3, 6, 12].map((count) => count * month),
];

/** Round local times, about one in 80 pixels, and the pattern that tells them apart. */
function timeTicks(first: number, last: number, width: number): [number[], string] {
  const least = (last - first) / Math.max(width / 80, 2);
  const step = steps.find((length) => length >= least) ?? Math.ceil(least / (12 * month)) * 12 * month;
  const start = new Date(first);
  const [year, firstMonth, date] = [start.getFullYear(), start.getMonth(), start.getDate()];
  const at = (index: number) =>
    step >= month
      ? new Date(year, (index * step) / month).getTime()
      : new Date(year, firstMonth, date, 0, 0, (index * step) / second).getTime();
  const ticks: number[] = [];
  for (let index = Math.max(Math.floor((first - at(0) - hour) / step) - 1, 0); at(index) <= last; index++) {
    if (at(index) >= first) ticks.push(at(index));
  }
  if (step >= day) return [ticks, step >= month ? "MMM yy" : "d MMM"];
  return [ticks, step < minute ? "HH:mm:ss" : last - first > 1.5 * day ? "E HH:mm" : "HH:mm"];
}

/** Columns are labelled where they stand. */
function columnTicks(columns: number[], width: number): [number[], string] {
  const every = Math.ceil(columns.length / Math.max(width / 80, 2));
  const spacing = spacingOf(columns);
  const ticks = columns.filter((_, index) => (columns.length - 1 - index) % every === 0);
  if (spacing >= 23 * hour) return [ticks, spacing >= 28 * day ? "MMM yy" : "d MMM"];
  return [ticks, spacing * columns.length > 1.5 * day ? "E HH:mm" : "HH:mm"];
}

function spacingOf(sorted: number[]): number {
  const gaps = sorted.slice(1).map((value, index) => value - (sorted[index] ?? 0));
  return gaps.reduce((least, gap) => (gap > 0 && gap < least ? gap : least), gaps.find(Boolean) ?? 1);
}

function bound(value: Value | undefined): number | undefined {
  return value === undefined || value === null ? undefined : positionOf(value);
}

export type Domain = "category" | "number" | "time";

/** `columns` are the places of bars along this axis, in order. */
export function scaleOf(axis: Axis, domain: Domain, ink: string, columns: number[] = []): ScaleOptions {
  const color = axis.textStyle?.color ?? ink;
  const common = {
    title: { display: Boolean(axis.title), text: axis.title ?? "", color },
    grid: { color: "#8883", borderColor: "#8886", display: columns.length === 0 },
  };
  const ticks = { color, display: axis.textPosition !== "none", maxRotation: 0 };
  if (domain === "category")
    return { ...common, type: "category", ticks: { ...ticks, maxRotation: 60, autoSkip: axis.showTextEvery !== 1 } };

  const given = axis.ticks?.map((tick) =>
    typeof tick === "object" && tick !== null && "v" in tick ? tick : { v: tick },
  );
  let pattern = "HH:mm";
  const afterBuildTicks = (scale: Scale) => {
    let values = scale.ticks.map(({ value }) => value);
    if (columns.length > 0) [values, pattern] = columnTicks(columns, scale.chart.width * (domain === "time" ? 1 : 2));
    else if (domain === "time") [values, pattern] = timeTicks(scale.min, scale.max, scale.chart.width);
    scale.ticks = (given?.map(({ v }) => positionOf(v)) ?? values).map((value) => ({ value }));
  };
  const callback = (value: string | number) =>
    given?.find(({ v }) => positionOf(v) === value)?.f ??
    (domain === "time"
      ? formatDate(new Date(value), axis.format ?? pattern)
      : formatNumber(Number(value), axis.format));
  const edge = (column: number | undefined, side: number) =>
    column === undefined ? undefined : column + (side * spacingOf(columns)) / 2;
  const scale = {
    ...common,
    offset: false,
    grid: { ...common.grid, offset: false },
    min: bound(axis.viewWindow?.min) ?? edge(columns[0], -1),
    max: bound(axis.viewWindow?.max) ?? edge(columns[columns.length - 1], 1),
    suggestedMin: bound(axis.minValue),
    suggestedMax: bound(axis.maxValue),
    afterBuildTicks,
    ticks: { ...ticks, callback },
  };
  return axis.logScale ? { ...scale, type: "logarithmic" } : { ...scale, type: "linear" };
}
