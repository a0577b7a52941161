// Checking as the user types, compiling and running, all by the runtime's own compiler.
import CodeMirror from "codemirror/lib/codemirror";
import type { Annotation } from "codemirror/addon/lint/lint";
import { byId, make } from "../shared/dom";
import { mergeCallbacks } from "./descriptor";
import { ask, type Compilation, type Diagnostic } from "./device";
import { guarded, hint, repaint, tell } from "./feedback";
import type { Meter } from "./panels/meter";
import type { Slots } from "./slots";
import type { Tabs } from "./tabs";
import type { Workspace } from "./workspace";

interface Job {
  path: string;
  source: string;
}

function isProgram(path: string): boolean {
  return /\.(tc|tas|ems|btl)$/i.test(path);
}

export class Building {
  readonly problems = { element: make("div", { id: "problems" }) };
  readonly bytecode = { element: make("pre", { id: "bytecode" }), refresh: () => this.list() };
  private listed = "";

  constructor(
    private readonly workspace: Workspace,
    private readonly slots: Slots,
    private readonly tabs: Tabs,
    private readonly meter: Meter,
  ) {
    byId("compile", HTMLElement).onclick = guarded(() => this.compile());
    byId("run", HTMLElement).onclick = guarded(() => this.run());
    const getAnnotations = (_: string, update: (found: Annotation[]) => void) =>
      guarded(async () => update(await this.annotate()))();
    workspace.editor.setOption("lint", { async: true, delay: 300, getAnnotations });
  }

  follow(): void {
    for (const id of ["compile", "run"]) byId(id, HTMLButtonElement).disabled = !isProgram(this.workspace.path);
    this.meter.follow(this.workspace.path, () => this.workspace.editor.performLint());
    this.workspace.editor.performLint();
  }

  async compile(job = this.job()): Promise<boolean> {
    if (!isProgram(job.path))
      throw new Error(`${job.path} is no program; a program's name ends with .tc, .tas, .ems or .btl.`);
    const { sound, size, diagnostics } = await this.check(job);
    const errors = diagnostics.filter(({ severity }) => severity === "error").length;
    if (sound) tell(`Compiled to ${size} bytes`, "good");
    else tell(`${errors} ${errors === 1 ? "error" : "errors"}`, "bad");
    if (!sound) this.tabs.select("Problems");
    return sound;
  }

  /** The file and the slot are those of this moment, whatever the user turns to meanwhile. */
  async run(slot = this.slots.chosen): Promise<void> {
    const { path, editor } = this.workspace;
    const text = editor.getValue();
    if (isProgram(path) && !(await this.workspace.saveForRun(path))) return;
    await this.meter.catchUp();
    const job = this.job(path, text);
    if (!(await this.compile(job))) return;
    // No file has the merged source, so the slot gets its bytecode. That keeps the name, and with it the variables.
    const program = job.source === text ? path : `${path}b`;
    if (program !== path) await this.check(job, { output: program });
    this.tabs.select("Output");
    await this.slots.order("run", slot, { path: program });
  }

  private job(path = this.workspace.path, text = this.workspace.editor.getValue()): Job {
    return {
      path,
      source: mergeCallbacks(
        text,
        /\.tc$/i.test(path) && /\bmain\s*\(/.test(text) ? this.meter.callbacksFor(path) : "",
      ),
    };
  }

  private async check(job = this.job(), more: Record<string, string> = {}): Promise<Compilation> {
    const compilation = isProgram(job.path)
      ? await ask<Compilation>("check", { path: job.path, ...more }, job.source)
      : { sound: false, size: 0, diagnostics: [], listing: "" };
    if (JSON.stringify(job) === JSON.stringify(this.job())) this.showProblems(compilation.diagnostics);
    return compilation;
  }

  private async annotate(): Promise<Annotation[]> {
    const { editor, path } = this.workspace;
    const { diagnostics } = await this.check();
    const own = diagnostics.filter(
      ({ file, line, severity }) => file === path && line > 0 && line <= editor.lineCount() && severity !== "note",
    );
    return own.map(({ line, column, severity, message }) => {
      const text = editor.getLine(line - 1);
      const start = Math.max(
        Math.min(
          Array.from(text)
            .slice(0, column - 1)
            .join("").length,
          text.length - 1,
        ),
        0,
      );
      const length = /^\w+/.exec(text.slice(start))?.[0].length ?? 1;
      return { from: CodeMirror.Pos(line - 1, start), to: CodeMirror.Pos(line - 1, start + length), severity, message };
    });
  }

  private showProblems(diagnostics: Diagnostic[]): void {
    this.tabs.setCount("Problems", diagnostics.filter(({ severity }) => severity !== "note").length);
    repaint(this.problems.element, diagnostics, () =>
      diagnostics.length === 0 ? [hint("No problems.")] : diagnostics.map((diagnostic) => this.problem(diagnostic)),
    );
  }

  private problem({ file, line, column, severity, message }: Diagnostic): HTMLElement {
    const isMeters = file === this.workspace.path && line > this.workspace.editor.lineCount();
    const go = guarded(async () => (isMeters ? this.tabs.select("Meter") : this.workspace.open(file, line, column)));
    const place = isMeters ? "In the meter's callbacks" : line > 0 ? `${file}:${line}:${column}` : file;
    return make(
      "button",
      { className: `problem ${severity}`, onclick: go },
      make("span", {}, message),
      make("small", {}, place),
    );
  }

  private async list(): Promise<void> {
    const key = JSON.stringify(this.job());
    if (key === this.listed) return;
    const { sound, listing } = await this.check(this.job(), { listing: "1" });
    this.listed = key;
    this.bytecode.element.replaceChildren(
      sound ? listing : hint("There is bytecode once the file is a program without errors."),
    );
  }
}
