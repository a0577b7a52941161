// Checking as the user types, compiling and running, all by the runtime's own compiler.
import CodeMirror from "codemirror/lib/codemirror";
import type { Annotation } from "codemirror/addon/lint/lint";
import { byId, make } from "../shared/dom";
import { mergeCallbacks } from "./descriptor";
import { ask, type Compilation, type Diagnostic } from "./device";
import { guarded, hint, repaint, tell } from "./feedback";
import type { Slots } from "./slots";
import type { Tabs } from "./tabs";
import type { Workspace } from "./workspace";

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
    /** Those of the meter's descriptor. */
    private readonly callbacks: () => string,
  ) {
    byId("compile", HTMLElement).onclick = guarded(() => this.compile());
    byId("run", HTMLElement).onclick = guarded(() => this.run());
    const getAnnotations = (_: string, update: (found: Annotation[]) => void) =>
      guarded(async () => update(await this.annotate()))();
    workspace.editor.setOption("lint", { async: true, delay: 300, getAnnotations });
  }

  follow(): void {
    for (const id of ["compile", "run"]) byId(id, HTMLButtonElement).disabled = !isProgram(this.workspace.path);
    this.workspace.editor.performLint();
  }

  async compile(): Promise<boolean> {
    const { sound, size, diagnostics } = await this.check();
    const errors = diagnostics.filter(({ severity }) => severity === "error").length;
    if (sound) tell(`Compiled to ${size} bytes`, "good");
    else tell(`${errors} ${errors === 1 ? "error" : "errors"}`, "bad");
    if (!sound) this.tabs.select("Problems");
    return sound;
  }

  async run(): Promise<void> {
    if (!(await this.compile()) || !(await this.workspace.saveForRun())) return;
    let path = this.workspace.path;
    // No file has the merged source, so the slot gets its bytecode. That keeps the name, and with it the variables.
    if (this.source() !== this.workspace.editor.getValue()) await this.check({ output: (path += "b") });
    this.tabs.select("Output");
    await this.slots.order("run", this.slots.chosen, { path });
  }

  private source(): string {
    const text = this.workspace.editor.getValue();
    return this.workspace.path.endsWith(".tc") ? mergeCallbacks(text, this.callbacks()) : text;
  }

  private async check(more: Record<string, string> = {}): Promise<Compilation> {
    const { path } = this.workspace;
    const source = this.source();
    const compilation = isProgram(path)
      ? await ask<Compilation>("check", { path, ...more }, source)
      : { sound: false, size: 0, diagnostics: [], listing: "" };
    if (path === this.workspace.path && source === this.source()) this.showProblems(compilation.diagnostics);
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
    const key = this.workspace.path + this.source();
    if (key === this.listed) return;
    const { sound, listing } = await this.check({ listing: "1" });
    this.listed = key;
    this.bytecode.element.replaceChildren(
      sound ? listing : hint("There is bytecode once the file is a program without errors."),
    );
  }
}
