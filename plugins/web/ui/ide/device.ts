// The IDE's requests.

export interface Diagnostic {
  file: string;
  line: number;
  column: number;
  severity: "error" | "warning" | "note";
  message: string;
}

export interface Compilation {
  sound: boolean;
  size: number;
  diagnostics: Diagnostic[];
  listing: string;
}

export interface Slot {
  slot: number;
  file: string;
  state: string;
  running: number;
  autoexec: number;
  fault: string;
}

type Query = Record<string, string | number>;

/** The origin is spelt out, since a page's own address may hold a login, which fetch refuses. */
export function address(path: string, query: Query = {}): string {
  const fields = Object.entries(query).map(([name, value]) => [name, String(value)]);
  return `${location.origin}${path}?${new URLSearchParams(fields).toString()}`;
}

export async function request(path: string, query: Query = {}, options: RequestInit = {}): Promise<Response> {
  const response = await fetch(address(path, query), options);
  if (response.ok) return response;
  const isJson = response.headers.get("Content-Type") === "application/json";
  throw new Error(
    (isJson ? ((await response.json()) as { error?: string }).error : await response.text()) ?? response.statusText,
  );
}

export async function api<Reply>(cmd: string, query: Query = {}, options: RequestInit = {}): Promise<Reply> {
  return (await (await request("/tc_api", { cmd, ...query }, options)).json()) as Reply;
}

export async function ask<Reply>(cmd: string, query: Query = {}, body?: string): Promise<Reply> {
  const options = body === undefined ? {} : { method: "POST", body };
  return (await (await request("/ide/api", { cmd, ...query }, options)).json()) as Reply;
}

/** Gives nothing if no pack has the command. The reply stays off the log and off MQTT. */
export async function command<Reply>(line: string): Promise<Reply | undefined> {
  const reply = (await (await request("/cm", { cmnd: `_${line}` })).json()) as { Command?: string; Reason?: string };
  if (reply.Command === "Error") throw new Error(reply.Reason ?? `the command '${line}' is refused`);
  return reply.Command === "Unknown" ? undefined : (reply as Reply);
}
