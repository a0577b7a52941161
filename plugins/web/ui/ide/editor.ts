// CodeMirror, set up for each language.
import CodeMirror from "codemirror/lib/codemirror";
import "codemirror/addon/comment/comment";
import "codemirror/addon/dialog/dialog";
import "codemirror/addon/display/autorefresh";
import "codemirror/addon/edit/matchbrackets";
import "codemirror/addon/hint/show-hint";
import "codemirror/addon/lint/lint";
import "codemirror/addon/search/jump-to-line";
import "codemirror/addon/search/search";
import "codemirror/addon/selection/active-line";
import "codemirror/mode/clike/clike";
import "./bitlash";
import "./microscript";
import "./scripter";

export const keywords =
  "if else while do for switch case default break continue return struct enum typedef static const persist watch global sizeof".split(
    " ",
  );
export const types =
  "void int float char byte bool short long unsigned int16 uint16 int16_t uint16_t uint8_t int32_t uint32_t".split(" ");

const setOf = (words: string[]) => Object.fromEntries(words.map((word) => [word, true]));

/** For the editors that are made or given this mode from now on. */
export function defineTinyC(builtins: string[]): void {
  const directive = (stream: CodeMirror.StringStream) => (stream.eatWhile(/\w/), "meta");
  CodeMirror.defineMIME("text/x-tinyc", {
    name: "clike",
    keywords: setOf(keywords),
    types: setOf(types),
    builtin: setOf(builtins),
    atoms: setOf(["true", "false"]),
    blockKeywords: setOf(["if", "else", "while", "do", "for", "switch", "case", "struct"]),
    typeFirstDefinitions: true,
    hooks: { "#": directive },
  } as CodeMirror.ModeSpec<unknown>);
}

export function modeOf(path: string): string {
  if (/\.tas$/i.test(path)) return "scripter";
  if (/\.btl$/i.test(path)) return "bitlash";
  if (/\.ems$/i.test(path)) return "microscript";
  return /\.(tc|h|inc)$/i.test(path) ? "text/x-tinyc" : "text/plain";
}

export function makeEditor(parent: HTMLElement, label: string): CodeMirror.Editor {
  let tabLeaves = false;
  const editor: CodeMirror.Editor = CodeMirror(parent, {
    mode: "text/plain",
    screenReaderLabel: `${label}. Press Escape and then Tab to leave it.`,
    indentUnit: 4,
    lineNumbers: true,
    matchBrackets: true,
    styleActiveLine: true,
    autoRefresh: true,
    gutters: ["CodeMirror-lint-markers"],
    extraKeys: {
      Tab: () => (editor.somethingSelected() ? editor.execCommand("indentMore") : editor.replaceSelection("    ")),
      "Shift-Tab": "indentLess",
      "Ctrl-F": "findPersistent",
      "Cmd-F": "findPersistent",
      "Ctrl-/": "toggleComment",
      "Cmd-/": "toggleComment",
    },
  });
  editor.on("keydown", (_, event) => {
    if (event.key === "Tab" && tabLeaves) Object.assign(event, { codemirrorIgnore: true });
    if (event.key !== "Tab" && event.key !== "Shift") tabLeaves = event.key === "Escape";
  });
  editor.on("blur", () => (tabLeaves = false));
  return editor;
}
