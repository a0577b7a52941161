// Bitlash, for CodeMirror.
import CodeMirror from "codemirror/lib/codemirror";

const kinds: [RegExp, string][] = [
  [/^\/\/.*/, "comment"],
  [/^("(\\.|[^"])*"?|'.')/, "string"],
  [/^\d\w*/, "number"],
  [/^(boot|else|function|help|if|ls|peep|print|ps|return|rm|run|stop|switch|while)(?![\w.])/i, "keyword"],
  [/^[ad]\d\d?(?![\w.])/i, "atom"],
  [/^[a-z](?![\w.])/i, "variable"],
  [/^[a-z][\w.]*/i, "builtin"],
];

CodeMirror.defineMode("bitlash", () => ({
  lineComment: "//",
  token: (stream: CodeMirror.StringStream) =>
    kinds.find(([pattern]) => stream.match(pattern))?.[1] ?? (stream.next(), null),
}));
