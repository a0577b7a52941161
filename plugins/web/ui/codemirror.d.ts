// Debian's CodeMirror has no package.json, so its main file is named in full.
declare module "codemirror/lib/codemirror" {
  import CodeMirror from "codemirror";
  export default CodeMirror;
}
