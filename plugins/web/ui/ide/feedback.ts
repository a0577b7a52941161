// Telling and asking the user.
import { byId, make, reasonOf } from "../shared/dom";

export function tell(text: string, mood: "good" | "bad" | "" = ""): void {
  Object.assign(byId("status", HTMLElement), { textContent: text, title: text, className: mood });
}

/** For a handler of an event: shows what goes wrong. */
export function guarded(action: () => Promise<unknown>): () => void {
  return () => void action().catch((error: unknown) => tell(reasonOf(error), "bad"));
}

function showDialog(question: string, answer: string, ...fields: HTMLElement[]): Promise<boolean> {
  const cancel = make(
    "button",
    { type: "button", onclick: () => dialog.close(), autofocus: fields.length === 0 },
    "Cancel",
  );
  const buttons = make(
    "div",
    { className: "line" },
    cancel,
    make("button", { className: "primary", value: "yes" }, answer),
  );
  const dialog = make(
    "dialog",
    { ariaLabel: question },
    make("form", { method: "dialog" }, make("p", {}, question), ...fields, buttons),
  );
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      dialog.remove();
      resolve(dialog.returnValue === "yes");
    };
  });
}

export function agree(question: string, answer: string): Promise<boolean> {
  return showDialog(question, answer);
}

export async function enquire(question: string, answer: string, placeholder: string): Promise<string | undefined> {
  const input = make("input", {
    placeholder,
    required: true,
    ariaLabel: question,
    autocapitalize: "off",
    spellcheck: false,
  });
  return (await showDialog(question, answer, input)) ? input.value.trim() : undefined;
}

export function pickFiles(multiple: boolean): Promise<File[]> {
  document.getElementById("picker")?.remove();
  const input = make("input", { id: "picker", type: "file", multiple, hidden: true });
  document.body.append(input);
  return new Promise((resolve) => {
    input.onchange = () => resolve([...(input.files ?? [])]);
    input.click();
  });
}

const shown = new WeakMap<HTMLElement, string>();
let isPointerDown = false;
addEventListener("pointerdown", () => (isPointerDown = true));
for (const name of ["pointerup", "pointercancel", "change", "keydown"])
  addEventListener(name, () => (isPointerDown = false));

/** Rebuilds an element's content if its data has changed. The focus stays with the control of the same name. */
export function repaint(element: HTMLElement, data: unknown, build: () => (Node | string)[]): void {
  const key = JSON.stringify(data);
  const focused = element.querySelector<HTMLInputElement>(":focus");
  if (shown.get(element) === key || (isPointerDown && element.matches(":hover")) || focused?.type === "number") return;
  shown.set(element, key);
  element.replaceChildren(...build());
  if (focused?.name) element.querySelector<HTMLElement>(`[name="${CSS.escape(focused.name)}"]`)?.focus();
}

export function hint(text: string): HTMLElement {
  return make("p", { className: "hint" }, text);
}

export function table(heads: string[], rows: (Node | string)[][]): HTMLElement {
  const head = make("tr", {}, ...heads.map((text) => make("th", { scope: "col" }, text)));
  const body = rows.map((cells) => make("tr", {}, ...cells.map((cell) => make("td", {}, cell))));
  return make("table", {}, make("thead", {}, head), make("tbody", {}, ...body));
}
