// Reading and writing the device's files, so that nobody's changes are overwritten unasked.
import { api, ask, request } from "./device";
import { agree } from "./feedback";

export interface Text {
  text: string;
  /** "" for a file that does not exist. */
  version: string;
  /** Whether it was in another encoding than UTF-8, in which it will be saved. */
  isConverted: boolean;
}

const largestText = 8 << 20;

/** As the compiler reads a source. Gives nothing for bytes that are no text. */
export function decode(buffer: ArrayBuffer): Omit<Text, "version"> | undefined {
  const bytes = new Uint8Array(buffer);
  const wide = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.slice(0, 2).join()];
  if (wide) return { text: new TextDecoder(wide).decode(bytes), isConverted: true };
  if (bytes.includes(0)) return undefined;
  try {
    return { text: new TextDecoder("utf-8", { fatal: true }).decode(bytes), isConverted: false };
  } catch {
    return { text: new TextDecoder("windows-1252").decode(bytes), isConverted: true };
  }
}

export async function versionOf(path: string): Promise<string> {
  return (await ask<{ version: string }>("version", { path })).version;
}

/** Gives nothing for a file that cannot be edited. */
export async function read(path: string): Promise<Text | undefined> {
  if ((await versionOf(path)) === "") return { text: "", version: "", isConverted: false };
  const response = await request("/tc_api", { cmd: "readfile", path });
  if (Number(response.headers.get("Content-Length")) > largestText) return void response.body?.cancel();
  const decoded = decode(await response.arrayBuffer());
  return decoded && { ...decoded, version: response.headers.get("ETag") ?? "" };
}

/** `known` is the version that the content is based on. Gives the new one, or nothing if the user has declined. */
export async function write(path: string, body: Blob | string, known: string): Promise<string | undefined> {
  const present = await versionOf(path);
  const question =
    known === "" ? `There is a file ${path} already.` : `${path} has changed on the device since you opened it.`;
  if (present !== known && present !== "" && !(await agree(`${question} Save over it?`, "Save over it")))
    return undefined;
  const headers: Record<string, string> = present === "" ? { "If-None-Match": "*" } : { "If-Match": present };
  return (await api<{ version: string }>("writefile", { path }, { method: "POST", body, headers })).version;
}
