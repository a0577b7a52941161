// What programs print, and the log, in which a place leads to its line.
import { following, make } from "../../shared/dom";
import { request } from "../device";
import { guarded } from "../feedback";
import type { Workspace } from "../workspace";

export interface Entry {
  level: number;
  text: string;
}

const mostEntries = 2000;
const classes = ["printed", "error", "warning", "info", "debug"];

export class Output {
  private readonly log = make("pre", { id: "output", role: "log" });
  readonly element = make("div", { className: "fill" }, this.log, this.prompt());

  constructor(private readonly workspace: Workspace) {}

  add(entries: Entry[]): void {
    following(this.log, () => {
      for (const { level, text } of entries) {
        const parts = level === 0 ? [text] : this.linked(text);
        this.log.append(make(level === 0 ? "span" : "div", { className: classes[level] ?? "" }, ...parts));
      }
      while (this.log.childElementCount > mostEntries) this.log.firstElementChild?.remove();
    });
  }

  private linked(text: string): (Node | string)[] {
    const parts: (Node | string)[] = [];
    let done = 0;
    for (const { 0: suffix, 1: line, 2: column, index } of text.matchAll(/(?<=\.\w+):(\d+)(?::(\d+))?/g)) {
      const before = text.slice(done, index);
      const paths = [...this.workspace.files.keys()].filter((path) => before.endsWith(path));
      const path = paths.sort((one, other) => other.length - one.length)[0];
      if (path === undefined) continue;
      const go = guarded(() => this.workspace.open(path, Number(line), Number(column ?? 0)));
      parts.push(before.slice(0, -path.length), make("button", { className: "link", onclick: go }, path + suffix));
      done = index + suffix.length;
    }
    return [...parts, text.slice(done)];
  }

  private prompt(): HTMLElement {
    const input = make("input", {
      id: "command",
      placeholder: "A command, such as Status",
      ariaLabel: "Command",
      autocomplete: "off",
      autocapitalize: "off",
      spellcheck: false,
    });
    const clear = make("button", { type: "button", onclick: () => this.log.replaceChildren() }, "Clear");
    const onsubmit = (event: Event) => {
      event.preventDefault();
      const body = new URLSearchParams({ c1: input.value, c2: "0" });
      input.value = "";
      guarded(() => request("/cs", {}, { method: "POST", body }))();
    };
    return make("form", { className: "line", onsubmit }, input, clear);
  }
}
