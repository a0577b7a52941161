// Fetches the rows of #l1 again and again, and takes changes along.
import { paint } from "./painting";
import { awaitsWidgets, renewWidgets } from "./standing";

const period = 2000;
const patience = 20000;

/** Changes are never cancelled, and reach the device in their order. */
const changes: string[] = [];
let current: { request: XMLHttpRequest; isChange: boolean } | null = null;
let hasChanged = false;

export function schedule(): void {
  clearTimeout(window.lt);
  if (window.rfsh) window.lt = setTimeout(() => window.la(), period);
}

export function refresh(extra: string): void {
  clearTimeout(window.lt);
  if (!current?.isChange) current?.request.abort();
  if (!window.rfsh) return;
  if (extra) changes.push(extra);
  if (!current) send();
}

function address(extra: string): string {
  if (location.pathname !== "/tc_ui") return `/?m=1${extra}`;
  const page = [...new URLSearchParams(location.search)].filter(([name]) => name === "p" || name === "s");
  return `/tc_ui?${new URLSearchParams([...page, ["m", "1"]]).toString()}${extra}`;
}

function send(): void {
  const extra = changes.shift() ?? "";
  const request = new XMLHttpRequest();
  current = { request, isChange: extra !== "" };
  hasChanged ||= current.isChange;
  window.x = request;
  request.open("GET", location.origin + address(extra));
  request.timeout = patience;
  request.setRequestHeader("Mote-Generation", document.documentElement.dataset.generation ?? "");
  request.onabort = () => (current = null);
  request.onload =
    request.onerror =
    request.ontimeout =
      () => {
        current = null;
        if (changes.length > 0) return send();
        schedule();
        take(request);
      };
  request.send();
}

function take(request: XMLHttpRequest): void {
  const generation = request.getResponseHeader("Mote-Generation");
  document.body.classList.toggle("mote-offline", request.status === 0);
  if (generation === null) return;
  if (generation !== document.documentElement.dataset.generation) return location.reload();
  paint(request.responseText);
  if (hasChanged || awaitsWidgets()) void renewWidgets();
  hasChanged = false;
}
