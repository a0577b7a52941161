// The editor of the meters' descriptor, beside their live values.
import { make } from "../../shared/dom";
import { separate, withPins } from "../descriptor";
import { api, ask, command } from "../device";
import { makeEditor } from "../editor";
import { agree, guarded, hint, repaint, table, tell } from "../feedback";
import { read, versionOf, write, type Text } from "../storage";
import type { BoardState } from "./board";
import { listPacks } from "./lists";

const paths = { descriptor: "/sml_meter.def", callbacks: "/sml_meter.tc" };
const parts = ["callbacks", "descriptor"] as const;

interface Meters {
  Meters: { Meter: number; State: string; Advice?: string }[];
  Advice?: string;
}

function exemption(path: string): string {
  return `mote-unmerged:${path}`;
}

/** Rows are HTML from a descriptor, of which only the text is shown. */
function cellsOf(rows: string): string[][] {
  const textOf = (html: string) => new DOMParser().parseFromString(html, "text/html").body.textContent;
  return [...rows.matchAll(/\{s\}(.*?)\{m\}(.*?)\{e\}/g)].map((row) => row.slice(1).map(textOf));
}

export class Meter {
  private readonly database = make("select", { id: "database", ariaLabel: "Meter", hidden: true });
  private readonly browse = make(
    "button",
    { id: "browse", onclick: guarded(() => this.listDatabase()) },
    "Choose from the meter database",
  );
  private readonly pins = { rx: make("select", { id: "rx" }), tx: make("select", { id: "tx" }) };
  private readonly merges = make("input", { type: "checkbox", checked: true });
  private readonly mergeChoice = make("label", { hidden: true });
  private readonly values = make("div", { id: "readings" });
  private readonly sheet = make("div", { id: "descriptor" });
  private readonly editor = makeEditor(this.sheet, "The meters' descriptor");
  private readonly stored: Partial<Record<keyof typeof paths, Text>> = {};
  private hasPins = false;

  readonly element = make(
    "div",
    { id: "meter" },
    make("div", { className: "line" }, this.browse, this.database),
    this.sheet,
    make(
      "div",
      { className: "line" },
      make("label", {}, "RX ", this.pins.rx),
      make("label", {}, "TX ", this.pins.tx),
      make(
        "button",
        { id: "load-meter", onclick: guarded(async () => (await this.mayReplace()) && this.load()) },
        "Load",
      ),
      make(
        "button",
        { id: "save-meter", className: "primary", onclick: guarded(() => this.save()) },
        "Save and restart",
      ),
    ),
    this.mergeChoice,
    this.values,
  );

  constructor() {
    this.database.onchange = guarded(() => this.take(this.database.value));
    this.editor.on("changes", () => (this.mergeChoice.hidden = separate(this.editor.getValue()).callbacks === ""));
    addEventListener("beforeunload", (event) => {
      if (!this.editor.isClean()) event.preventDefault();
    });
  }

  get hasFocus(): boolean {
    return this.editor.hasFocus();
  }

  callbacksFor(path: string): string {
    return path.endsWith(".tc") && !localStorage.getItem(exemption(path))
      ? separate(this.editor.getValue()).callbacks
      : "";
  }

  /** Has the checkbox stand for that file. */
  follow(path: string, changed: () => void): void {
    this.merges.checked = !localStorage.getItem(exemption(path));
    this.mergeChoice.replaceChildren(this.merges, ` Merge these callbacks into ${path}`);
    this.merges.onchange = () => {
      localStorage.setItem(exemption(path), this.merges.checked ? "" : "exempt");
      changed();
    };
  }

  /** Takes what others have saved, unless there are changes here. */
  async catchUp(): Promise<void> {
    for (const part of parts) {
      const isStale = (await versionOf(paths[part])) !== this.stored[part]?.version;
      if (isStale && this.editor.isClean()) return this.load();
    }
  }

  async load(): Promise<void> {
    for (const part of parts) this.stored[part] = await read(paths[part]);
    this.editor.setValue(
      parts
        .map((part) => this.stored[part]?.text)
        .filter(Boolean)
        .join("\n"),
    );
    this.editor.markClean();
  }

  async save(): Promise<void> {
    const text = withPins(this.editor.getValue(), { rx: this.pins.rx.value, tx: this.pins.tx.value });
    const separated = separate(text);
    if (!/^>M/m.test(separated.descriptor)) throw new Error("A descriptor needs a line that starts with >M.");
    for (const part of parts) {
      const known = this.stored[part];
      if (separated[part] === known?.text) continue;
      const version = await write(paths[part], separated[part], known?.version ?? "");
      if (version === undefined) return;
      this.stored[part] = { text: separated[part], version, isConverted: false };
    }
    if (text !== this.editor.getValue()) this.editor.setValue(text);
    this.editor.markClean();
    const isRestarted = (await command("Sensor53 r")) !== undefined;
    tell(
      `Saved ${paths.descriptor}${isRestarted ? "" : ", but the manifest leaves out the pack sml"}`,
      isRestarted ? "good" : "bad",
    );
  }

  async refresh(): Promise<void> {
    if (!this.hasPins) await this.offerPins();
    // The command would load the pack, which opens ports.
    const isLoaded = (await listPacks()).some(({ Name, State }) => Name === "sml" && State === "loaded");
    const meters = isLoaded ? await command<Meters>("Meters") : undefined;
    const cells = cellsOf((await ask<{ rows: string }>("rows")).rows);
    repaint(this.values, [meters, cells], () => [
      ...(meters?.Meters ?? []).map(({ Meter, State, Advice }) =>
        hint(`Meter ${Meter}: ${State}${Advice ? `; ${Advice}` : ""}`),
      ),
      meters?.Meters.length
        ? table(["Reading", "Value"], cells)
        : hint(meters?.Advice ?? "Readings show here once a descriptor is saved."),
    ]);
  }

  private async offerPins(): Promise<void> {
    const { gpios } = await api<{ gpios: number[] }>("freegpio");
    const ports = (await command<{ Board: BoardState }>("Board"))?.Board.Serial ?? {};
    const pins = [...new Set([...Object.keys(ports), ...gpios.map(String)])];
    for (const select of Object.values(this.pins)) {
      const options = pins.map((pin) => new Option(`GPIO${pin}${pin in ports ? `: ${ports[pin] ?? ""}` : ""}`, pin));
      select.replaceChildren(new Option("as written", ""), ...options, new Option("none", "-1"));
    }
    this.hasPins = true;
  }

  private async mayReplace(): Promise<boolean> {
    return this.editor.isClean() || agree("The descriptor has changes that are not saved. Drop them?", "Drop them");
  }

  private async listDatabase(): Promise<void> {
    tell("Asking the meter database…");
    const { text } = await ask<{ text: string }>("database", { file: "smartmeter.json" });
    const meters = (JSON.parse(text) as { smartmeter?: { label: string; filename?: string }[] }).smartmeter ?? [];
    const options = meters.filter(({ filename }) => filename).map(({ label, filename }) => new Option(label, filename));
    this.database.replaceChildren(new Option("Choose a meter…", ""), ...options);
    [this.browse.hidden, this.database.hidden] = [true, false];
    this.database.focus();
    tell(`The database has ${options.length} meters`);
  }

  private async take(file: string): Promise<void> {
    if (file === "" || !(await this.mayReplace())) return;
    const { text } = await ask<{ text: string }>("database", { file });
    const { callbacks } = separate(this.editor.getValue());
    this.editor.setValue([callbacks, separate(text).descriptor].filter(Boolean).join("\n"));
    this.editor.markClean();
    tell("Choose the pins, and save.");
  }
}
