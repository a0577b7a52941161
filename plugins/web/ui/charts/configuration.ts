// From a table and Google's options to a configuration of Chart.js.
import type { ChartConfiguration, ChartDataset, LayoutPosition, Plugin, TooltipItem } from "chart.js";
import { scaleOf, type Domain } from "./axes";
import { formatDate, formatNumber } from "./formats";
import type { Fill, Kind, Options, Series, SeriesType } from "./options";
import { positionOf, type DataTable } from "./table";

const palette = ["#3b82f6", "#ef4444", "#f59e0b", "#22a559", "#a855f7", "#06b6d4", "#ec4899", "#84cc16"];

/** A column of values, with those that follow it in some role. */
interface Column {
  index: number;
  roles: Record<string, number | undefined>;
}

function columnsOf(table: DataTable): Column[] {
  const columns: Column[] = [];
  for (let index = 1; index < table.getNumberOfColumns(); index++) {
    const role = table.getColumnRole(index);
    const last = columns[columns.length - 1];
    if (role === "" || role === "data") columns.push({ index, roles: {} });
    else if (last) last.roles[role] = index;
  }
  return columns;
}

function fillOf(fill: Fill | undefined): string | undefined {
  const colour = typeof fill === "object" ? fill.fill : fill;
  return colour === "none" || colour === "transparent" ? undefined : colour;
}

function channelsOf(colour: string): number[] {
  const context = document.createElement("canvas").getContext("2d");
  if (!context) return [0, 0, 0];
  context.fillStyle = colour;
  context.fillRect(0, 0, 1, 1);
  return [...context.getImageData(0, 0, 1, 1).data.slice(0, 3)];
}

function backdrop(options: Options): Plugin {
  return {
    id: "backdrop",
    beforeDraw({ ctx, width, height, chartArea }) {
      const paint = (colour: string | undefined, ...box: [number, number, number, number]) => {
        ctx.fillStyle = colour ?? "transparent";
        ctx.fillRect(...box);
      };
      paint(fillOf(options.backgroundColor), 0, 0, width, height);
      paint(
        fillOf(options.chartArea?.backgroundColor),
        chartArea.left,
        chartArea.top,
        chartArea.width,
        chartArea.height,
      );
    },
  };
}

export class Configuration {
  private readonly columns: Column[];
  private readonly rows: number[];
  private readonly domain: Domain;

  constructor(
    private readonly kind: Kind,
    private readonly table: DataTable,
    private readonly options: Options,
  ) {
    this.columns = columnsOf(table);
    this.rows = Array.from({ length: table.getNumberOfRows() }, (_, row) => row);
    const type = table.getColumnType(0);
    if (type === "string" || type === "boolean" || kind === "pie" || kind === "sideways") this.domain = "category";
    else this.domain = type === "number" ? "number" : "time";
  }

  /** `pageInk` is the colour of the text around the chart. */
  build(pageInk: string): ChartConfiguration {
    const { options, kind } = this;
    const background = fillOf(options.backgroundColor);
    const isLight = background !== undefined && channelsOf(background).reduce((sum, part) => sum + part) > 384;
    const ink = background === undefined ? pageInk : isLight ? "#222" : "#eee";
    const legend = (typeof options.legend === "object" ? options.legend.position : options.legend) ?? "top";
    const datasets = kind === "pie" ? this.slices() : this.columns.map((column, index) => this.dataset(column, index));
    return {
      type: kind === "pie" ? "pie" : datasets.some(({ type }) => type === "bar") ? "bar" : "line",
      data: { labels: this.domain === "category" ? this.rows.map((row) => this.heading(row)) : [], datasets },
      plugins: [backdrop(options)],
      options: {
        ...(kind === "pie" ? { cutout: `${100 * (options.pieHole ?? 0)}%` } : { scales: this.scales(ink) }),
        animation: false,
        maintainAspectRatio: false,
        indexAxis: kind === "sideways" ? "y" : "x",
        interaction: kind === "pie" ? {} : { mode: "index", intersect: false, axis: kind === "sideways" ? "y" : "x" },
        plugins: {
          title: {
            display: Boolean(options.title),
            text: options.title,
            align: "start",
            color: options.titleTextStyle?.color ?? ink,
            font: { size: 14 },
          },
          legend: {
            display: legend !== "none",
            position: (["left", "right", "bottom"].includes(legend) ? legend : "top") as LayoutPosition,
            labels: {
              color: ink,
              boxWidth: 12,
              filter: (item) => options.series?.[item.datasetIndex ?? -1]?.visibleInLegend !== false,
            },
          },
          tooltip: {
            callbacks: { title: (items) => this.heading(items[0]?.dataIndex ?? 0), label: (item) => this.tip(item) },
          },
        },
      },
    };
  }

  private heading(row: number): string {
    const value = this.table.getValue(row, 0);
    const text = this.table.textOf(row, 0);
    if (text !== undefined || !Array.isArray(value)) return this.table.getFormattedValue(row, 0);
    return formatDate(new Date(positionOf(value)), "HH:mm");
  }

  private tip({ datasetIndex, dataIndex: row }: TooltipItem<"line">): string {
    const { index, roles } = this.columns[datasetIndex] ?? { index: 0, roles: {} };
    if (roles.tooltip !== undefined) return this.table.getFormattedValue(row, roles.tooltip);
    const value = this.table.getValue(row, index);
    return `${this.table.getColumnLabel(index)}: ${this.table.textOf(row, index) ?? (value === null ? "–" : formatNumber(Number(value)))}`;
  }

  private colour(index: number): string {
    const colours = this.options.colors?.length ? this.options.colors : palette;
    return colours[index % colours.length] ?? "";
  }

  private valueAt(row: number, column: number): number | null {
    const value = this.table.getValue(row, column);
    return value === null ? null : Number(value);
  }

  private slices(): ChartDataset[] {
    const data = this.rows.map((row) => this.valueAt(row, 1));
    return [{ data, backgroundColor: this.rows.map((row) => this.colour(row)), borderWidth: 0 }];
  }

  private typeOf(series: Series): SeriesType {
    if (this.kind === "combo") return series.type ?? this.options.seriesType ?? "line";
    return series.type ?? (this.kind === "sideways" || this.kind === "pie" ? "bars" : this.kind);
  }

  private dataset({ index, roles }: Column, number: number): ChartDataset {
    const series: Series = { ...this.options, ...this.options.series?.[number] };
    const colour = series.color ?? this.colour(number);
    const type = this.typeOf(series);
    const styled = this.rows.map((row) => {
      const style = roles.style === undefined ? "" : this.table.getFormattedValue(row, roles.style);
      return (style.includes(":") ? /(?:^|[\s;{]|fill-)color:\s*([^;}]+)/.exec(style)?.[1] : style) || colour;
    });
    const common = {
      label: this.table.getColumnLabel(index),
      data: this.rows.map((row) => {
        const y = this.valueAt(row, index);
        return this.domain === "category" ? y : { x: positionOf(this.table.getValue(row, 0)), y: y ?? NaN };
      }),
      yAxisID: series.targetAxisIndex && this.kind !== "sideways" ? `y${series.targetAxisIndex}` : "y",
    };
    if (type === "bars") return { ...common, type: "bar", backgroundColor: styled, order: 1 };
    const isArea = type === "area" || type === "steppedArea";
    return {
      ...common,
      type: "line",
      borderColor: colour,
      borderWidth: series.lineWidth ?? 2,
      borderDash: series.lineDashStyle ?? [],
      backgroundColor: isArea ? `rgba(${channelsOf(colour).join()},${series.areaOpacity ?? 0.3})` : colour,
      fill: isArea && (this.options.isStacked ? "stack" : "origin"),
      stepped: type === "steppedArea" && "middle",
      showLine: type !== "scatter",
      cubicInterpolationMode: series.curveType === "function" ? "monotone" : "default",
      spanGaps: this.options.interpolateNulls ?? false,
      pointRadius: (series.pointSize ?? (type === "scatter" || this.rows.length === 1 ? 7 : 0)) / 2,
      pointBackgroundColor: styled,
    };
  }

  private scales(ink: string) {
    const { hAxis = {}, vAxis = {}, vAxes = {}, isStacked, series = {} } = this.options;
    const stacked = Boolean(isStacked);
    const values = (axis: typeof vAxis) => ({ ...scaleOf(axis, "number", ink), stacked });
    if (this.kind === "sideways") return { x: values(hAxis), y: { ...scaleOf(vAxis, "category", ink), stacked } };
    const hasBars = this.columns.some((_, index) => this.typeOf(series[index] ?? {}) === "bars");
    const places = hasBars
      ? this.rows.map((row) => positionOf(this.table.getValue(row, 0))).sort((one, other) => one - other)
      : [];
    const further = this.columns.flatMap((_, index) => series[index]?.targetAxisIndex || []);
    const atTheRight = (index: number) => ({
      ...values({ ...vAxis, ...vAxes[index] }),
      position: "right" as const,
      grid: { drawOnChartArea: false },
    });
    return {
      x: { ...scaleOf(hAxis, this.domain, ink, places), stacked, bounds: "data" as const },
      y: values({ ...vAxis, ...vAxes[0] }),
      ...Object.fromEntries(further.map((index) => [`y${index}`, atTheRight(index)])),
    };
  }
}
