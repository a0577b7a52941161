// Microscript, for CodeMirror.
import CodeMirror from "codemirror/lib/codemirror";

interface State {
  isInComment: boolean;
  isDefining: boolean;
}

const keyword = /^(if|else|for|switch|case|default|break|continue|return|next|and|or|xor|not)\b/;
const block = /^(every|after|delay|ontrigger|onmqtt|onlora)(?=\s*[({])/;

function takeComment(stream: CodeMirror.StringStream, state: State): string {
  state.isInComment = !stream.match(/^.*?\*\//);
  if (state.isInComment) stream.skipToEnd();
  return "comment";
}

function takeToken(stream: CodeMirror.StringStream, state: State): string | null {
  if (state.isInComment || stream.match("/*")) return takeComment(stream, state);
  if (stream.eatSpace()) return null;
  if (stream.match(/^\/\/.*/)) return "comment";
  const isName = state.isDefining;
  state.isDefining = Boolean(stream.match(/^(func|macro)\b/));
  if (state.isDefining || stream.match(keyword) || stream.match(block)) return "keyword";
  if (stream.match(/^"(\\.|[^"])*"?/)) return "string";
  if (stream.match(/^(0x[\da-f]+|\d+\.?\d*|\.\d+)/i)) return "number";
  if (stream.match(/^(int|float)_array\b/)) return "type";
  if (isName && stream.match(/^\w+/)) return "def";
  if (stream.match(/^(\w+(?=\s*\()|msg_(is_on|is_off|is_number|value)\b)/)) return "builtin";
  if (stream.match(/^\w+/)) return "variable";
  stream.next();
  return null;
}

CodeMirror.defineMode("microscript", () => ({
  lineComment: "//",
  blockCommentStart: "/*",
  blockCommentEnd: "*/",
  startState: (): State => ({ isInComment: false, isDefining: false }),
  token: takeToken,
}));
