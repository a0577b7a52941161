// The list of files, and those that are open. One that is not saved stays open while another is shown.
import CodeMirror from "codemirror/lib/codemirror";
import { byId, make } from "../shared/dom";
import { address, api, ask, request } from "./device";
import { modeOf } from "./editor";
import { agree, enquire, guarded, hint, pickFiles, repaint, tell } from "./feedback";
import { decode, read, versionOf, write, type Text } from "./storage";

interface Sheet {
  path: string;
  doc: CodeMirror.Doc;
  version: string;
  lineEnd: string;
  /** CodeMirror's generation at the last save; or -1 for a text that has yet to be saved. */
  saved: number;
}

const firstProgram = `int seconds;

void EverySecond() {
    seconds++;
}

void WebCall() {
    char row[64];
    sprintf(row, "{s}Running for{m}%d s{e}", seconds);
    webSend(row);
}

int main() {
    addLog("Hello from mote");
    return 0;
}
`;

function sizeText(size: number): string {
  return size < 1000 ? `${size} B` : size < 1e6 ? `${(size / 1e3).toFixed(1)} kB` : `${(size / 1e6).toFixed(1)} MB`;
}

function isDirty(sheet: Sheet): boolean {
  return !sheet.doc.isClean(sheet.saved);
}

function download(path: string, href = address("/tc_api", { cmd: "readfile", path })): void {
  make("a", { href, download: path.slice(path.lastIndexOf("/") + 1) }).click();
}

export class Workspace {
  /** Their sizes, by their paths. */
  files = new Map<string, number>();
  onShow = (): void => {};
  private readonly sheets = new Map<string, Sheet>();
  private current: Sheet | undefined;
  private lastSave = Promise.resolve(true);

  constructor(readonly editor: CodeMirror.Editor) {
    editor.on("changes", () => this.paint());
    byId("new", HTMLElement).onclick = guarded(() => this.create());
    byId("upload", HTMLElement).onclick = guarded(async () => this.upload(await pickFiles(true)));
    byId("save", HTMLElement).onclick = guarded(() => this.save());
    byId("download", HTMLElement).onclick = () => this.download();
    addEventListener(
      "hashchange",
      guarded(() => this.open(decodeURIComponent(location.hash.slice(1)))),
    );
    addEventListener("beforeunload", (event) => {
      if ([...this.sheets.values()].some(isDirty)) event.preventDefault();
    });
  }

  get path(): string {
    return this.current?.path ?? "";
  }

  /** Shows the file that the address names, or else the first of these that is a source on the device. */
  async start(wanted: string[]): Promise<void> {
    await Promise.all([this.list(), this.offerExamples()]);
    const sources = [...wanted, ...this.files.keys()].filter(
      (path) => this.files.has(path) && /\.(tc|tas|ems|btl)$/.test(path),
    );
    const known = [...this.sheets.keys(), ...sources][0];
    if (known) await this.open(known, 0, 0, location.hash === "");
    else
      this.show(
        this.add("/main.tc", { text: firstProgram, version: "", isConverted: false }, false),
        location.hash === "",
      );
    if (location.hash.length > 1) await this.open(decodeURIComponent(location.hash.slice(1)));
  }

  async list(): Promise<void> {
    const { files } = await api<{ files: { name: string; size: number }[] }>("listfiles");
    this.files = new Map(files.map(({ name, size }) => [`/${name}`, size]));
    this.paint();
  }

  async open(path: string, line = 0, column = 0, names = true): Promise<void> {
    let sheet = this.sheets.get(path);
    if (!sheet || (!isDirty(sheet) && (sheet.version !== "" || this.files.has(path)))) {
      const found = await read(path);
      if (!found) return this.offerBinary(path);
      if (found.version !== sheet?.version) sheet = this.add(path, found, false);
      if (found.isConverted) tell(`${path} is not in UTF-8, and will be when you save it.`);
    }
    this.show(sheet, names);
    if (line === 0) return;
    this.editor.setCursor(line - 1, Math.max(column - 1, 0));
    this.editor.scrollIntoView(null, 80);
    this.editor.focus();
  }

  /** From the user's computer into the editor. */
  async openLocal(): Promise<void> {
    for (const file of await pickFiles(false)) {
      const decoded = decode(await file.arrayBuffer());
      if (!decoded) throw new Error(`${file.name} is no text; upload it instead.`);
      this.show(this.add(this.unusedPath(`/${file.name}`), { ...decoded, version: "" }, true));
    }
  }

  /** False if the user has declined. Saves take turns, since each needs the version of the one before. */
  save(sheet = this.current): Promise<boolean> {
    const turn = this.lastSave.catch(() => {}).then(() => (sheet ? this.store(sheet) : false));
    return (this.lastSave = turn);
  }

  /** That file, and the others that it could include. */
  async saveForRun(path: string): Promise<boolean> {
    const sheets = [...this.sheets.values()];
    for (const sheet of sheets) {
      const name = sheet.path.slice(sheet.path.lastIndexOf("/") + 1);
      const isNamed = sheet.version !== "" || sheets.some(({ doc }) => doc.getValue().includes(`${name}"`));
      if ((sheet.path === path || (isNamed && isDirty(sheet))) && !(await this.save(sheet))) return false;
    }
    return true;
  }

  private async store(sheet: Sheet): Promise<boolean> {
    // A file that has not been edited keeps its bytes.
    if (isDirty(sheet) || sheet.version === "" || sheet.version !== (await versionOf(sheet.path))) {
      const generation = sheet.doc.changeGeneration(true);
      const version = await write(sheet.path, sheet.doc.getValue(sheet.lineEnd), sheet.version);
      if (version === undefined) return false;
      Object.assign(sheet, { version, saved: generation });
    }
    tell(`Saved ${sheet.path}`, "good");
    await this.list();
    return true;
  }

  private add(path: string, { text, version }: Text, isUnsaved: boolean): Sheet {
    const doc = CodeMirror.Doc(text, modeOf(path));
    const sheet = {
      path,
      doc,
      version,
      lineEnd: text.includes("\r\n") ? "\r\n" : "\n",
      saved: isUnsaved ? -1 : doc.changeGeneration(),
    };
    this.sheets.set(path, sheet);
    return sheet;
  }

  private show(sheet: Sheet, names = true): void {
    if (names) history.replaceState(null, "", `#${encodeURI(sheet.path)}`);
    if (this.current === sheet) return;
    this.current = sheet;
    this.editor.swapDoc(sheet.doc);
    this.paint();
    this.onShow();
  }

  private unusedPath(wanted: string): string {
    let path = wanted;
    for (let number = 2; this.sheets.has(path) || this.files.has(path); number++)
      path = wanted.replace(/(\.\w+)?$/, `-${number}$&`);
    return path;
  }

  private async create(): Promise<void> {
    const name = await enquire("What is the new file called?", "Create", "pump.tc");
    if (!name) return;
    const path = `/${name.replace(/^\//, "")}${name.includes(".") ? "" : ".tc"}`;
    const folder = path.slice(0, path.lastIndexOf("/") + 1);
    if (![...this.files.keys(), "/"].some((other) => other.startsWith(folder)))
      throw new Error(`There are no files in ${folder}, and the IDE makes no folders.`);
    await this.open(path);
    this.editor.focus();
  }

  private async upload(files: File[]): Promise<void> {
    for (const file of files) {
      tell(`Uploading ${file.name}…`);
      const isWritten = (await write(`/${file.name}`, file, "")) !== undefined;
      tell(isWritten ? `Uploaded ${file.name}` : "", "good");
    }
    await this.list();
    await this.open(this.path);
  }

  private download(): void {
    const url = URL.createObjectURL(
      new Blob([this.editor.getValue(this.current?.lineEnd)], { type: "application/octet-stream" }),
    );
    download(this.path, url);
    setTimeout(() => URL.revokeObjectURL(url), 60000);
  }

  private async offerBinary(path: string): Promise<void> {
    if (await agree(`${path} is no text, or too large to edit.`, "Download")) download(path);
  }

  private async remove(path: string): Promise<void> {
    if (!(await agree(`Delete ${path}? That cannot be undone.`, "Delete"))) return;
    if (this.files.has(path)) await api("deletefile", { path });
    this.sheets.delete(path);
    tell(`Deleted ${path}`);
    if (path !== this.path) return this.list();
    history.replaceState(null, "", location.pathname);
    await this.start([]);
  }

  private async offerExamples(): Promise<void> {
    const select = byId("examples", HTMLSelectElement);
    const { examples } = await ask<{ examples: string[] }>("examples");
    select.replaceChildren(new Option("Open an example…", ""), ...examples.sort().map((name) => new Option(name)));
    select.onchange = guarded(async () => {
      const name = select.value;
      select.value = "";
      const text = await (await request(`/assets/examples/${name}`)).text();
      this.show(this.add(this.unusedPath(`/${name}`), { text, version: "", isConverted: false }, false));
    });
  }

  private paint(): void {
    const sheets = [...this.sheets.values()];
    const unsaved = sheets.filter((sheet) => isDirty(sheet) || sheet.version === "").map(({ path }) => path);
    const paths = [...new Set([...this.files.keys(), ...unsaved])].sort();
    byId("name", HTMLElement).textContent = this.path.slice(1);
    byId("name", HTMLElement).className = unsaved.includes(this.path) ? "unsaved" : "";
    repaint(byId("files", HTMLElement), [[...this.files], unsaved, this.path], () =>
      paths.length === 0
        ? [make("li", {}, hint("No files yet."))]
        : paths.map((path) => this.entry(path, unsaved.includes(path))),
    );
  }

  private entry(path: string, isUnsaved: boolean): HTMLElement {
    const size = this.files.get(path);
    const open = make(
      "button",
      {
        name: path,
        className: "entry",
        ariaCurrent: String(path === this.path),
        onclick: guarded(() => this.open(path)),
      },
      make("span", { className: isUnsaved ? "unsaved" : "", title: path }, path.slice(1)),
      make("small", {}, size === undefined ? "new" : sizeText(size)),
    );
    const remove = make(
      "button",
      { className: "remove", ariaLabel: `Delete ${path}`, title: "Delete", onclick: guarded(() => this.remove(path)) },
      "×",
    );
    return make("li", {}, open, remove);
  }
}
