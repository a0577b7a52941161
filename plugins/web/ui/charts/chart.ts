// The classes of charts, and their life on the page.
import { Chart, registerables } from "chart.js";
import { make } from "../shared/dom";
import { Configuration } from "./configuration";
import type { Kind, Options } from "./options";
import type { DataTable } from "./table";

Chart.register(...registerables);

const drawn = new Map<HTMLElement, { chart: Chart; redraw: () => void }>();
addEventListener("mote-theme", () => [...drawn.values()].forEach(({ redraw }) => redraw()));

function erase(element: HTMLElement): void {
  drawn.get(element)?.chart.destroy();
  drawn.delete(element);
  element.replaceChildren();
}

function length(given: number | string): string {
  return Number(given) > 0 ? `${given}px` : String(given);
}

class BaseChart extends EventTarget {
  constructor(
    private readonly kind: Kind,
    private readonly element: HTMLElement | null,
  ) {
    super();
  }

  draw(table: DataTable, options: Options = {}): void {
    const element = this.element;
    if (!element) throw new Error("the chart's element does not exist");
    for (const other of drawn.keys()) if (!other.isConnected) erase(other);
    erase(element);
    const canvas = make("canvas", { role: "img", ariaLabel: options.title ?? "Chart" });
    const frame = make("div", { className: "mote-canvas" }, canvas);
    canvas.style.position = "absolute"; // Otherwise it would keep a table around it from narrowing.
    element.style.maxWidth = "100%";
    frame.style.cssText = "position:relative;max-width:100%;margin:auto";
    // Programs pull their charts to the left, over the wide margin that Google's have.
    const main = element.closest("main");
    const edge = main ? main.getBoundingClientRect().left + parseFloat(getComputedStyle(main).paddingLeft) : 0;
    const overhang = Math.max(edge - element.getBoundingClientRect().left, 0);
    if (overhang > 0)
      Object.assign(frame.style, { marginLeft: `${overhang}px`, maxWidth: `calc(100% - ${overhang}px)` });
    frame.style.width = length(options.width ?? "100%");
    frame.style.height = length(options.height ?? (element.clientHeight || 200));
    element.append(frame);
    const chart = new Chart(
      canvas,
      new Configuration(this.kind, table, options).build(getComputedStyle(element).color),
    );
    drawn.set(element, { chart, redraw: () => this.draw(table, options) });
    this.dispatchEvent(new Event("ready"));
  }

  clearChart(): void {
    if (this.element) erase(this.element);
  }
}

export function chartOfKind(kind: Kind): new (element: HTMLElement | null) => BaseChart {
  return class extends BaseChart {
    constructor(element: HTMLElement | null) {
      super(kind, element);
    }
  };
}

export function addListener(chart: EventTarget, name: string, listener: () => void): void {
  chart.addEventListener(name, listener);
}
