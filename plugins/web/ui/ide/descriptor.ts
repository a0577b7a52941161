// The text of the descriptor editor: a descriptor, with TinyC callbacks before or after it.

/** With blanks for all that is in a comment or a literal, so that places stay the same. */
function codeOnly(source: string): string {
  return source.replace(/\/\/.*|\/\*[^]*?\*\/|"(?:\\.|[^"\n])*"|'(?:\\.|[^'\n])*'/g, (text) => text.replace(/./g, " "));
}

interface Definition {
  name: string;
  /** Of the name. */
  start: number;
  parameters: string[];
  /** Of the closing brace. */
  end: number;
}

function definitionsIn(source: string): Definition[] {
  const code = codeOnly(source);
  return [...code.matchAll(/\b(void\s+)(\w+)\s*\(([^()]*)\)\s*\{/g)].map((match) => {
    const [whole, result = "", name = "", list = ""] = match;
    let end = match.index + whole.length;
    for (let depth = 1; end < code.length; end++) {
      depth += Number(code[end] === "{") - Number(code[end] === "}");
      if (depth === 0) break;
    }
    const parameters = list
      .split(",")
      .flatMap((parameter) => /[\s&]+(\w+)\s*(\[.*)?$/.exec(parameter.trim())?.[1] ?? []);
    return { name, start: match.index + result.length, parameters, end };
  });
}

/** All of the text is in one of the two. Code starts at a line that looks like it, outside >M, and ends at a section. */
export function separate(text: string): { descriptor: string; callbacks: string } {
  const parts = { descriptor: "", callbacks: "" };
  let place: "meters" | "code" | "other" = "other";
  for (const line of text.split("\n")) {
    if (line.startsWith(">")) place = line.startsWith(">M") ? "meters" : "other";
    if (/^void\s+\w+\s*\(/.test(line)) place = "code";
    if (place === "other" && /^((int|float|char|byte|persist|watch|#define|#include)\s|\/[/*])/.test(line))
      place = "code";
    parts[place === "code" && !line.startsWith(";") ? "callbacks" : "descriptor"] += `${line}\n`;
    if (line.trim() === "#") place = "other";
  }
  const tidy = (part: string) => (part.trim() === "" ? "" : `${part.trim()}\n`);
  return { descriptor: tidy(parts.descriptor), callbacks: tidy(parts.callbacks) };
}

/** A callback that both have runs after the program's own. No line of the program moves. */
export function mergeCallbacks(program: string, callbacks: string): string {
  if (callbacks === "") return program;
  for (const { name, start } of definitionsIn(callbacks).reverse()) {
    const own = definitionsIn(program).find((definition) => definition.name === name);
    if (!own) continue;
    program = `${program.slice(0, own.end)} meter_${name}(${own.parameters.join(", ")}); ${program.slice(own.end)}`;
    callbacks = `${callbacks.slice(0, start)}meter_${callbacks.slice(start)}`;
  }
  return `${program}\n${callbacks}`;
}

/** A pin that is "" keeps its placeholder. */
export function withPins(text: string, pins: Record<"rx" | "tx", string>): string {
  return text.replace(/%0?(rx|tx)pin%/g, (placeholder, name: "rx" | "tx") => pins[name] || placeholder);
}
