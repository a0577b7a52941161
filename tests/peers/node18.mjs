// Gives Debian 12's Node 18 the little that matter.js takes from Node 20. It is also its own module hook.
import { webcrypto } from "node:crypto";
import fs from "node:fs";
import { register } from "node:module";

const filled = `data:text/javascript,
  import fs from "node:fs";
  export * from "node:fs";
  export default fs;
  export const openAsBlob = async (path) => new Blob([await fs.promises.readFile(path)]);`;

export function resolve(specifier, context, next) {
  const isWanted = specifier === "node:fs" && context.parentURL.includes("/@matter/");
  return next(isWanted ? filled : specifier, context);
}

export function fillGaps() {
  globalThis.crypto ??= webcrypto;
  if (!fs.openAsBlob) register(import.meta.url);
}
