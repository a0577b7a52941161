// Puts new rows into #l1, without taking away what somebody is working on.
import { drawCharts } from "./charts";
import { keepLegible } from "./contrast";

const tokens: Record<string, string> = {
  t: "<table style='width:100%'>",
  s: "<tr><th>",
  m: "</th><td style='width:20px;white-space:nowrap'>",
  e: "</td></tr>",
};
const confirmationTime = 2500;

let isPointerDown = false;
/** Whether the focused field's value has been sent, and it has not been touched since. */
let isSettled = false;
const confirmed = new Map<string, number>();

export function watchRows(): void {
  const touch = () => (isSettled = false);
  document.addEventListener("pointerdown", (event) => {
    isPointerDown =
      event.target instanceof Element &&
      event.target.matches("#l1 :is(input, button, label, a) , #l1 :is(button, label, a) *");
    touch();
  });
  for (const name of ["pointerup", "pointercancel"]) document.addEventListener(name, () => (isPointerDown = false));
  for (const name of ["keydown", "focusin"]) document.addEventListener(name, touch);
  document.addEventListener("change", (event) => (isSettled = !(event.target as Element).matches("[type=time]")));
}

function isEditing(rows: HTMLElement): boolean {
  const fields = "select, textarea, input:not([type=checkbox], [type=radio], [type=range], [type=button])";
  return isPointerDown || (!isSettled && rows.querySelector(`:is(${fields}):focus`) !== null);
}

function keyOf(element: Element): string {
  const radio = element.matches("[type=radio]") ? element.getAttribute("value") : "";
  return `${element.tagName} ${element.getAttribute("data-id") ?? element.getAttribute("onclick") ?? element.id} ${radio ?? ""}`;
}

function showConfirmation(button: HTMLElement, until: number): void {
  const label = button.innerHTML;
  button.innerHTML = button.dataset.a ?? "✓";
  button.classList.add("confirmed");
  setTimeout(() => {
    button.innerHTML = label;
    button.classList.remove("confirmed");
  }, until - Date.now());
}

export function confirmClick(button: HTMLElement): void {
  if (button.classList.contains("confirmed")) return;
  confirmed.set(keyOf(button), Date.now() + confirmationTime);
  showConfirmation(button, Date.now() + confirmationTime);
}

export function paint(html: string): void {
  const rows = document.getElementById("l1");
  if (!rows || isEditing(rows)) return;
  const focused = rows.querySelector(":focus");
  rows.innerHTML = html.replace(/\{([tsme])\}/g, (_, letter: string) => tokens[letter] ?? "");
  for (const element of rows.querySelectorAll<HTMLElement>("button, input, select, a")) {
    const until = confirmed.get(keyOf(element)) ?? 0;
    if (until > Date.now()) showConfirmation(element, until);
    if (!focused || keyOf(focused) !== keyOf(element) || rows.querySelector(":focus")) continue;
    element.focus({ preventScroll: true });
    if (element instanceof HTMLInputElement && element.type === "text") element.selectionStart = element.value.length;
    isSettled = true;
  }
  const hint = document.querySelector<HTMLElement>(".mote-empty");
  if (hint) hint.hidden = rows.textContent !== "" || rows.children.length > 1 || hint.nextElementSibling !== null;
  for (const card of rows.querySelectorAll<HTMLElement>(".card"))
    card.hidden ||= !card.querySelector(":not(style, script, table)") && card.innerText.trim() === "";
  keepLegible();
  drawCharts(rows);
}
