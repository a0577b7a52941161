// The panels beside the editor. Only the one that is shown is kept up to date.
import { byId, make } from "../shared/dom";
import { guarded } from "./feedback";

export interface Panel {
  readonly element: HTMLElement;
  refresh?(): Promise<void>;
}

export class Tabs {
  private readonly entries = new Map<string, { tab: HTMLElement; frame: HTMLElement; panel: Panel }>();
  private current = "";
  private count = 0;

  constructor() {
    byId("tabs", HTMLElement).onkeydown = ({ key }) => {
      const titles = [...this.entries.keys()];
      const place = titles.indexOf(this.current);
      const next = { ArrowLeft: place - 1, ArrowRight: place + 1, Home: 0, End: -1 }[key];
      if (next === undefined) return;
      this.select(titles[(next + titles.length) % titles.length] ?? "");
      this.entries.get(this.current)?.tab.focus();
    };
  }

  add(title: string, panel: Panel): void {
    if (this.entries.has(title)) return;
    const id = ++this.count;
    const tab = make("button", { role: "tab", id: `tab${id}`, onclick: () => this.select(title) }, title);
    const frame = make("div", { role: "tabpanel", id: `panel${id}`, ariaLabel: title, tabIndex: 0 }, panel.element);
    tab.setAttribute("aria-controls", frame.id);
    byId("tabs", HTMLElement).append(tab);
    byId("panels", HTMLElement).append(frame);
    this.entries.set(title, { tab, frame, panel });
    this.select(this.current || title);
  }

  remove(title: string): void {
    this.entries.get(title)?.tab.remove();
    this.entries.get(title)?.frame.remove();
    this.entries.delete(title);
    if (this.current === title) this.select([...this.entries.keys()][0] ?? "");
  }

  select(chosen: string): void {
    this.current = chosen;
    for (const [title, { tab, frame }] of this.entries) {
      Object.assign(tab, { ariaSelected: String(title === chosen), tabIndex: title === chosen ? 0 : -1 });
      frame.hidden = title !== chosen;
    }
    guarded(() => this.refresh())();
  }

  setCount(title: string, count: number): void {
    this.entries.get(title)?.tab.setAttribute("data-count", String(count));
  }

  async refresh(): Promise<void> {
    await this.entries.get(this.current)?.panel.refresh?.();
  }
}
