// The script of the console and of the plain editor.
import { byId, following, sleep, whenParsed } from "../shared/dom";
import { startTheme } from "../shared/theme";

const mostCharacters = 200000;

function startConsole(): void {
  const log = byId("t1", HTMLPreElement);
  const input = byId("c1", HTMLInputElement);
  const history: string[] = [];
  let place = 0;
  let cursor = "0";

  const exchange = async (command: string) => {
    try {
      const response = await fetch(`${location.origin}/cs`, {
        method: "POST",
        body: new URLSearchParams({ c2: cursor, c1: command }),
      });
      if (!response.ok) throw new Error(response.statusText);
      const [next = "0", keeps, lines = ""] = (await response.text()).split("}1");
      cursor = next;
      document.body.classList.remove("mote-offline");
      if (keeps === "1" && !lines) return;
      following(
        log,
        () => (log.textContent = ((keeps === "1" ? log.textContent : "") + lines + "\n").slice(-mostCharacters)),
      );
    } catch {
      document.body.classList.add("mote-offline");
    }
  };
  // One after another, since each needs the cursor of the one before.
  let turn = Promise.resolve();
  const ask = (command = "") => (turn = turn.then(() => exchange(command)));

  byId("command", HTMLFormElement).onsubmit = (event) => {
    event.preventDefault();
    place = history.push(input.value);
    void ask(input.value);
    input.value = "";
  };
  input.onkeydown = (event) => {
    const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (step === undefined) return;
    event.preventDefault();
    place = Math.min(Math.max(place + step, 0), history.length);
    input.value = history[place] ?? "";
  };
  void (async () => {
    for (;;) await ask().then(() => sleep(1000));
  })();
}

function startEditor(form: HTMLFormElement): void {
  form.oninput = () => (window.onbeforeunload = (event) => event.preventDefault());
  form.onsubmit = () => (window.onbeforeunload = null);
  document.onkeydown = (event) => {
    if (event.key !== "s" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    form.requestSubmit();
  };
}

startTheme();
whenParsed(() => {
  const editor = document.querySelector<HTMLFormElement>("form.editor");
  if (editor) startEditor(editor);
  if (document.getElementById("t1")) startConsole();
});
