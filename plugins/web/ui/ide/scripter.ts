// Scripter, for CodeMirror. The first word of a line, and its section, say whether the rest is code or text.
import CodeMirror from "codemirror/lib/codemirror";

interface State {
  section: "declarations" | "code" | "text";
  isText: boolean;
}

const keyword = /^(if|then|else|endif|and|or|for|next|switch|case|ends|break|return|svars|dp\d)\b/;
const textStart = /^([=+-]>|(print|wcs|sendmail|subscribe|unsubscribe)\b)/;

function startLine(stream: CodeMirror.StringStream, state: State): string | undefined {
  state.isText = state.section === "text";
  if (stream.match(/^\s*;.*/)) return "comment";
  if (!stream.match(/^\s*[>#]/, false)) return undefined;
  const heading = (stream.match(/^\s*[>#]\w*/) as RegExpMatchArray)[0].trim();
  state.section = /^>D/.test(heading) ? "declarations" : /^>([WJmH]|w\d?|M\d*)$/.test(heading) ? "text" : "code";
  state.isText = state.section === "text";
  return heading.startsWith("#") ? "def" : "meta";
}

function takeText(stream: CodeMirror.StringStream): string | null {
  if (stream.match(/^(%%|\\.)/)) return null;
  if (stream.match(/^(%=#\w+|%for\b|%next\b|\{[sme]\})/)) return "keyword";
  if (stream.match(/^%(\d([.,]\d)?)?(\(.*?\)|[\w#]+(\[.*?\]|\(.*?\))?)%/)) return "number";
  if (stream.match(/^(bu|ck|sl|tx|nm|pd|rb|smlpd|gc|so)(?=\()/)) return "builtin";
  if (!stream.eatWhile(/\w/)) stream.next();
  return null;
}

function takeCode(stream: CodeMirror.StringStream, state: State): string | null {
  if (stream.match(/^;.*/)) return "comment";
  if (stream.match(/^"(\\.|[^"])*"?/)) return "string";
  if (state.section === "declarations" && stream.match(/^[ptimMgI]:/)) return "type";
  if (state.section === "code" && stream.match(textStart)) {
    state.isText = true;
    return "keyword";
  }
  if (state.section === "code" && stream.match(keyword)) return "keyword";
  if (stream.match(/^#?(0x[\da-f]+|\d+\.?\d*|\.\d+)/i)) return "number";
  if (stream.match(/^#\w+/)) return "def";
  if (stream.match(/^\w+(?=\()/)) return "builtin";
  if (stream.match(/^[\w#]+/)) return "variable";
  stream.next();
  return null;
}

CodeMirror.defineMode("scripter", () => ({
  lineComment: ";",
  startState: (): State => ({ section: "code", isText: false }),
  token: (stream: CodeMirror.StringStream, state: State) =>
    (stream.sol() ? startLine(stream, state) : undefined) ??
    (state.isText ? takeText(stream) : takeCode(stream, state)),
}));
