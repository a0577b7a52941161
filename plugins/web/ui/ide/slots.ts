// The slots, and the one that the toolbar works on.
import { byId, make } from "../shared/dom";
import { api, type Slot } from "./device";
import { guarded, hint, repaint, tell } from "./feedback";

function stemOf(path: string): string {
  return path.replace(/\.\w+$/, "");
}

function nameOf(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

export class Slots {
  list: Slot[] = [];
  chosen = 0;
  private limit = 1;
  private readonly select = byId("slot", HTMLSelectElement);

  constructor(
    private readonly openSource: (path: string) => Promise<void>,
    private readonly restart: (slot: Slot) => Promise<void>,
  ) {
    this.select.onchange = () => this.choose(Number(this.select.value));
    byId("stop", HTMLElement).onclick = guarded(() => this.order("stop", this.chosen));
  }

  async refresh(): Promise<void> {
    ({ slots: this.list, limit: this.limit } = await api<{ slots: Slot[]; limit: number }>("status"));
    this.paint();
  }

  /** The slot that has the program, or else the first that is empty. */
  chooseFor(path: string): void {
    const own = this.list.find(({ file }) => stemOf(file) === stemOf(path));
    this.choose(own?.slot ?? this.numbers().find((number) => !this.find(number)) ?? 0);
  }

  async order(
    name: "run" | "stop" | "autoexec",
    slot: number,
    more: Record<string, string | number> = {},
  ): Promise<void> {
    await api(name, { slot, ...more });
    await this.refresh();
    if (name !== "autoexec")
      tell(`${name === "run" ? "Started" : "Stopped"} slot ${slot}`, name === "run" ? "good" : "");
  }

  private find(number: number): Slot | undefined {
    return this.list.find(({ slot }) => slot === number);
  }

  private numbers(): number[] {
    const count = Math.min(Math.max(6, ...this.list.map(({ slot }) => slot + 2)), this.limit);
    return Array.from({ length: count }, (_, number) => number);
  }

  private choose(number: number): void {
    this.chosen = number;
    this.paint();
  }

  private paint(): void {
    const labels = this.numbers().map((number) => `Slot ${number}: ${nameOf(this.find(number)?.file ?? "empty")}`);
    repaint(this.select, labels, () => labels.map((label, number) => new Option(label, String(number))));
    if (this.select.value !== String(this.chosen)) this.select.value = String(this.chosen);
    byId("stop", HTMLButtonElement).disabled = !this.find(this.chosen)?.running;
    repaint(byId("slots", HTMLElement), [this.list, this.chosen], () =>
      this.list.length === 0
        ? [make("li", {}, hint("Nothing has run yet."))]
        : this.list.map((slot) => this.entry(slot)),
    );
  }

  private entry(entry: Slot): HTMLElement {
    const { slot, file, state, running, autoexec } = entry;
    const show = guarded(async () => {
      await this.openSource(file.replace(/\.tcb$/, ".tc"));
      this.choose(slot);
    });
    const verb = running ? "Stop" : "Run";
    return make(
      "li",
      {},
      make(
        "button",
        {
          name: `slot${slot}`,
          className: "entry",
          title: `${file}: ${state}`,
          ariaLabel: `Slot ${slot}, ${file}, ${state}`,
          ariaCurrent: String(slot === this.chosen),
          onclick: show,
        },
        make("i", { className: `dot ${state}` }),
        make("span", {}, `${slot} ${nameOf(file)}`),
      ),
      make(
        "button",
        {
          name: `auto${slot}`,
          title: "Start with the daemon",
          ariaLabel: `Start slot ${slot} with the daemon`,
          ariaPressed: String(autoexec === 1),
          onclick: guarded(() => this.order("autoexec", slot, { value: 1 - autoexec })),
        },
        "Auto",
      ),
      make(
        "button",
        {
          name: `switch${slot}`,
          ariaLabel: `${verb} slot ${slot}`,
          onclick: guarded(() => (running ? this.order("stop", slot) : this.restart(entry))),
        },
        verb,
      ),
    );
  }
}
