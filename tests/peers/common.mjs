// What the two controllers share: arguments, JSON output, exit codes and the namespace guard.
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";

export class UsageError extends Error {}

/** One line of JSON on stdout. Bytes appear as "hex:…", integers beyond 2^53 as decimal strings. */
export function print(value) {
  const text = JSON.stringify(value, function (key, v) {
    if (this[key] instanceof Uint8Array) return `hex:${Buffer.from(this[key]).toString("hex")}`;
    if (typeof v === "bigint") return Number.isSafeInteger(Number(v)) ? Number(v) : String(v);
    return v;
  });
  process.stdout.write(`${text}\n`);
}

/** A JSON argument; a bare word counts as a string, and "hex:…" as bytes. */
export function parseValue(text) {
  try {
    return JSON.parse(text, (_, v) =>
      typeof v === "string" && v.startsWith("hex:") ? Uint8Array.from(Buffer.from(v.slice(4), "hex")) : v,
    );
  } catch (error) {
    if (/^\s*[[{"]/.test(text)) throw new UsageError(`bad JSON: ${error.message}`);
    return text;
  }
}

export function number(text, what) {
  const value = Number(text);
  if (!/^\d/.test(text ?? "") || !Number.isFinite(value)) throw new UsageError(`${what} must be a number`);
  return value;
}

function describe(error) {
  const causes = [error?.cause, ...(error?.errors ?? [])].filter(Boolean).map(describe);
  const message = error?.message ?? String(error);
  return [message, ...new Set(causes.filter((cause) => !message.includes(cause)))].join(": ");
}

function parse(args, options) {
  try {
    return parseArgs({
      args,
      allowPositionals: true,
      options: {
        storage: { type: "string" },
        timeout: { type: "string", default: "30" },
        seconds: { type: "string" },
        "real-network": { type: "boolean" },
        ...options,
      },
    });
  } catch (error) {
    throw new UsageError(error.message);
  }
}

async function runOne(argv, { options, commands }) {
  const {
    values,
    positionals: [name, ...args],
  } = parse(argv, options);
  if (!Object.hasOwn(commands, name ?? "")) throw new UsageError(`unknown command: ${name ?? "(none)"}`);
  const {
    args: [min, max],
    offline,
    run,
  } = commands[name];
  if (args.length < min || args.length > max) throw new UsageError(`wrong number of arguments for ${name}`);
  if (!offline && !process.env.IN_NETNS_PEER && !values["real-network"]) {
    throw new UsageError("this sends multicast: run it within in-netns, or pass --real-network");
  }
  values.timeout = number(values.timeout, "--timeout");
  values.seconds = number(values.seconds ?? (/subscribe|discover/.test(name) ? "5" : "0"), "--seconds");
  const limit = values.timeout + values.seconds;
  let timer;
  const deadline = new Promise((_, reject) => {
    timer = setTimeout(() => reject(new Error(`${name} timed out after ${limit} s`)), limit * 1000);
  });
  try {
    return { ok: true, ...(await Promise.race([run(args, values), deadline])) };
  } finally {
    clearTimeout(timer);
  }
}

/** The command line itself or, if it ends in "batch", one command for each line of standard input. */
async function* invocations(argv, batch) {
  if (!batch || argv.at(-1) !== "batch") return yield argv;
  for await (const line of createInterface({ input: process.stdin })) {
    const words = [...line.matchAll(/'([^']*)'|\S+/g)].map((match) => match[1] ?? match[0]);
    if (words.length) yield [...argv.slice(0, -1), ...words];
  }
}

/**
 * Run `commands` ({name: {args: [min, max], run(args, options)}}), print each result and exit:
 * 0 on success, 1 on failure (an exception, or a result with `ok: false`), 2 on bad usage.
 */
export async function main(argv, program) {
  let code = 0;
  const exit = () => process.stdout.write("", () => process.exit(code));
  const fail = (error) => {
    print({ ok: false, error: describe(error) });
    if (error instanceof UsageError) process.stderr.write(program.usage);
    code = Math.max(code, error instanceof UsageError ? 2 : 1);
  };
  process.on("uncaughtException", (error) => {
    fail(error);
    exit();
  });
  for await (const args of invocations(argv, program.batch)) {
    await runOne(args, program).then((result) => {
      print(result);
      if (!result.ok) code ||= 1;
    }, fail);
  }
  process.removeAllListeners("uncaughtException").on("uncaughtException", exit);
  await Promise.race([program.cleanup().catch(() => {}), sleep(5000)]);
  exit();
}
