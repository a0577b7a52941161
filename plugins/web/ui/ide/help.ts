// Completion, and help on the builtin under the pointer or around the cursor.
import CodeMirror from "codemirror/lib/codemirror";
import { byId, make } from "../shared/dom";
import { keywords, types } from "./editor";

export interface Builtin {
  name: string;
  kind: string;
  pack: string;
  signature: string;
  parameters: string;
  doc: string;
}

/** From `int(const char[], int?)` and "path, mode" to `int name(const char path[], [int mode])`. */
function declarationOf({ name, kind, signature, parameters }: Builtin): string {
  const [, result, list = ""] = /^(\w+)\((.*)\)$/.exec(signature) ?? [];
  if (kind === "intrinsic") return `${name}(${parameters})`;
  if (result === undefined) return `${kind === "constant" ? "const " : ""}${signature} ${name}`;
  const names = parameters.split(", ");
  const declared = (list ? list.split(", ") : []).map((type, index) => {
    const [, base = "", brackets = "", mark] = /^(.*?)(\[\])?(\?|\.\.\.)?$/.exec(type) ?? [];
    const isText = ["literal", "format", "function"].includes(base);
    const text = /^\d*$/.test(base)
      ? base
      : `${isText ? "const char" : base} ${names[index] ?? ""}${isText ? "[]" : brackets}`;
    return mark === "?" ? `[${text}]` : text + (mark ?? "");
  });
  return `${result} ${name}(${declared.join(", ")})`;
}

export class Help {
  private readonly overloads = new Map<string, Builtin[]>();
  private readonly card = make("div", { id: "help", role: "tooltip", hidden: true });

  constructor(
    private readonly editor: CodeMirror.Editor,
    builtins: Builtin[],
  ) {
    for (const builtin of builtins)
      this.overloads.set(builtin.name, [...(this.overloads.get(builtin.name) ?? []), builtin]);
    document.body.append(this.card);
    editor.addKeyMap({ "Ctrl-Space": () => this.complete() });
    editor.on("inputRead", (_, change) => {
      const token = editor.getTokenAt(editor.getCursor());
      if (change.origin === "+input" && token.type === "variable" && token.string.length > 1) this.complete();
    });
    editor.on("cursorActivity", () => this.showSignature());
    editor.on("keydown", () => (this.card.hidden = true));
    editor.getWrapperElement().onmouseover = ({ target }) => this.hover(target as HTMLElement);
    editor.getWrapperElement().onmouseleave = () => (this.card.hidden = true);
  }

  /** Other languages mean other things by the same names. */
  private find(name: string): Builtin[] | undefined {
    return this.editor.getMode().name === "clike" ? this.overloads.get(name) : undefined;
  }

  private hover(element: HTMLElement): void {
    const isMarked = element.matches(".CodeMirror-lint-mark");
    const found = element.matches(".cm-builtin") && !isMarked ? this.find(element.textContent) : undefined;
    this.card.hidden = !found;
    if (!found) return;
    this.card.replaceChildren(
      ...found.map((builtin) => make("code", {}, declarationOf(builtin))),
      make("p", {}, [...new Set(found.map(({ doc }) => doc))].join(" ")),
      make("small", {}, `Pack ${found[0]?.pack ?? ""}`),
    );
    const { left, top, bottom } = element.getBoundingClientRect();
    const { offsetWidth: width, offsetHeight: height } = this.card;
    this.card.style.left = `${Math.max(Math.min(left, innerWidth - width - 8), 0)}px`;
    this.card.style.top = `${bottom + height + 8 < innerHeight ? bottom + 4 : top - height - 4}px`;
  }

  private showSignature(): void {
    const { line, ch } = this.editor.getCursor();
    const open: string[] = [];
    let previous = "";
    for (const token of this.editor.getLineTokens(line).filter(({ end }) => end <= ch)) {
      if (token.string === "(") open.unshift(previous);
      if (token.string === ")") open.shift();
      previous = token.string;
    }
    const names = [this.editor.getTokenAt({ line, ch }).string, ...open];
    const builtin = names.map((name) => this.find(name)?.[0]).find(Boolean);
    const text = builtin ? `${declarationOf(builtin)} — ${builtin.doc}` : "";
    Object.assign(byId("signature", HTMLElement), { textContent: text, title: text });
  }

  private complete(): void {
    if (this.editor.getMode().name !== "clike") return;
    this.editor.showHint({ hint: () => this.completions(), completeSingle: false });
  }

  private completions(): CodeMirror.Hints {
    const to = this.editor.getCursor();
    const start = /\w*$/.exec(this.editor.getLine(to.line).slice(0, to.ch))?.[0] ?? "";
    const own =
      this.editor
        .getValue()
        .replace(/\/\/.*|"(?:\\.|[^"\n])*"/g, "")
        .match(/\b[A-Za-z_]\w+/g) ?? [];
    const isComplete =
      this.overloads.has(start) ||
      own.filter((word) => word === start).length > 1 ||
      [...keywords, ...types].includes(start);
    const words = [...new Set([...own, ...keywords, ...types, ...this.overloads.keys()])]
      .filter((word) => word.toLowerCase().startsWith(start.toLowerCase()) && (word !== start || isComplete))
      .sort(
        (one, other) => Number(other.startsWith(start)) - Number(one.startsWith(start)) || one.localeCompare(other),
      );
    const list = (words.join() === start ? [] : words).slice(0, 100).map((text) => ({
      text,
      render: (item: HTMLElement) =>
        item.append(make("b", {}, text), make("span", {}, this.overloads.get(text)?.[0]?.doc ?? "")),
    }));
    return { list, from: CodeMirror.Pos(to.line, to.ch - start.length), to };
  }
}
