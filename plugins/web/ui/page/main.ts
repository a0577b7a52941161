// The script of the pages that programs fill. Programs call its globals, and may replace any of them.
import { whenParsed } from "../shared/dom";
import { startTheme } from "../shared/theme";
import { drawCharts } from "./charts";
import { keepLegible } from "./contrast";
import { confirmClick, watchRows } from "./painting";
import { refresh, schedule } from "./refreshing";

type Value = string | number | boolean;

declare global {
  interface Window {
    la: (extra?: unknown) => void;
    seva: (value: Value, id: Value) => void;
    siva: (value: Value, id: Value) => void;
    sivat: (value: Value, id: Value) => void;
    pr: (isOn: unknown) => void;
    tcbtn: (button: HTMLElement, value: Value, id: Value) => void;
    eb: (id: string) => HTMLElement | null;
    qs: (selector: string) => Element | null;
    wl: (action: () => void) => void;
    x: XMLHttpRequest | null;
    lt: number | undefined;
    ft: number | undefined;
    rfsh: unknown;
  }
}

/** Some programs escape a value themselves, and most do not. */
function escaped(value: Value): string {
  return String(value).replace(/%(?![0-9a-f]{2})|[&#+]/gi, encodeURIComponent);
}

window.x = null;
window.lt = window.ft = undefined;
window.rfsh = 1;
window.eb = (id) => document.getElementById(id);
window.qs = (selector) => document.querySelector(selector);
window.wl = (action) => addEventListener("load", action);
window.la = (extra) => refresh(typeof extra === "string" ? extra : "");
window.seva = (value, id) => window.la(`&sv=${escaped(id)}_${escaped(value)}`);
window.sivat = (value, id) => window.siva(String(value).replace(":", ""), id);

window.siva = (value, id) => {
  window.rfsh = 1;
  window.seva(value, id);
  window.rfsh = 0;
};

window.pr = (isOn) => {
  window.rfsh = isOn ? 1 : 0;
  schedule();
};

window.tcbtn = (button, value, id) => {
  window.seva(value, id);
  confirmClick(button);
};

startTheme();
addEventListener("mote-theme", keepLegible);
whenParsed(() => {
  watchRows();
  keepLegible();
  drawCharts(document);
});
window.wl(() => {
  if (document.getElementById("l1")) window.la();
});
