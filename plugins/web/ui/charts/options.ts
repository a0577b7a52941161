// The options of Google Charts that the stand-in follows. It ignores all others.
import type { Value } from "./table";

export type SeriesType = "line" | "area" | "steppedArea" | "scatter" | "bars";
export type Kind = SeriesType | "sideways" | "combo" | "pie";
export type Fill = string | { fill?: string };

export interface Axis {
  title?: string;
  format?: string;
  minValue?: Value;
  maxValue?: Value;
  viewWindow?: { min?: Value; max?: Value };
  ticks?: (Value | { v: Value; f?: string })[];
  textPosition?: string;
  textStyle?: { color?: string };
  showTextEvery?: number;
  logScale?: boolean;
}

export interface Series {
  type?: SeriesType;
  color?: string;
  targetAxisIndex?: number;
  curveType?: string;
  lineWidth?: number;
  lineDashStyle?: number[];
  pointSize?: number;
  areaOpacity?: number;
  visibleInLegend?: boolean;
}

export interface Options extends Series {
  title?: string;
  titleTextStyle?: { color?: string };
  width?: number | string;
  height?: number | string;
  colors?: string[];
  backgroundColor?: Fill;
  chartArea?: { backgroundColor?: Fill };
  legend?: string | { position?: string };
  isStacked?: boolean | string;
  interpolateNulls?: boolean;
  pieHole?: number;
  seriesType?: SeriesType;
  series?: Record<number, Series | undefined>;
  hAxis?: Axis;
  vAxis?: Axis;
  vAxes?: Record<number, Axis | undefined>;
  /** Set by a program's WebChartJS that has drawn the chart itself. */
  done?: unknown;
}
