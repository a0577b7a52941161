// The IDE: its parts, its shortcuts, and the loop that keeps it up to date.
import { byId, make, reasonOf, sleep, whenParsed } from "../shared/dom";
import { startTheme } from "../shared/theme";
import { Building } from "./building";
import { ask } from "./device";
import { defineTinyC, makeEditor } from "./editor";
import { guarded, tell } from "./feedback";
import { Help, type Builtin } from "./help";
import { Board } from "./panels/board";
import { packsPanel, variablesPanel } from "./panels/lists";
import { Meter } from "./panels/meter";
import { Output, type Entry } from "./panels/output";
import { Slots } from "./slots";
import { Tabs } from "./tabs";
import { Workspace } from "./workspace";

const period = 400;
const roundsBetweenListings = 10;

interface News {
  cursor: number;
  entries: Entry[];
  panels: { title: string; path: string }[];
}

class Ide {
  private readonly editor = makeEditor(byId("editor", HTMLElement), "The file's text");
  private readonly workspace = new Workspace(this.editor);
  private readonly slots: Slots = new Slots(
    async (path) => {
      if (this.workspace.files.has(path)) await this.workspace.open(path);
      else tell(`${path} is not among the device's files.`);
    },
    async ({ slot, file }) => {
      // Bytecode that the IDE has merged is made afresh.
      const source = file.replace(/\.tcb$/, ".tc");
      if (source === file || !this.workspace.files.has(source) || this.meter.callbacksFor(source) === "")
        return this.slots.order("run", slot);
      await this.workspace.open(source);
      await this.building.run(slot);
    },
  );
  private readonly tabs = new Tabs();
  private readonly output = new Output(this.workspace);
  private readonly meter = new Meter();
  private readonly building: Building = new Building(this.workspace, this.slots, this.tabs, this.meter);
  private news: News = { cursor: 0, entries: [], panels: [] };

  async start(): Promise<void> {
    const { workspace, slots, building } = this;
    const panels = {
      Output: this.output,
      Problems: building.problems,
      Variables: variablesPanel(slots),
      Board: new Board(),
      Meter: this.meter,
      Bytecode: building.bytecode,
      Packs: packsPanel(),
    };
    for (const [title, panel] of Object.entries(panels)) this.tabs.add(title, panel);
    workspace.onShow = () => {
      slots.chooseFor(workspace.path);
      building.follow();
    };
    addEventListener("keydown", (event) => this.takeShortcut(event), true);

    const { builtins } = await ask<{ builtins: Builtin[] }>("builtins");
    defineTinyC(builtins.map(({ name }) => name));
    new Help(this.editor, builtins);
    await slots.refresh();
    guarded(() => this.meter.load())();
    await workspace.start(slots.list.map(({ file }) => file)).catch((error: unknown) => tell(reasonOf(error), "bad"));
    document.body.dataset.ready = "";
    for (let round = 1; ; round++) {
      if (!document.hidden) await this.update(round);
      await sleep(period);
    }
  }

  private takeShortcut(event: KeyboardEvent): void {
    const actions: Record<string, (() => Promise<unknown>) | undefined> = {
      enter: () => (event.shiftKey ? this.building.run() : this.building.compile()),
      s: () => (this.meter.hasFocus ? this.meter.save() : this.workspace.save()),
      o: () => this.workspace.openLocal(),
    };
    const action = (event.ctrlKey || event.metaKey) && !event.altKey ? actions[event.key.toLowerCase()] : undefined;
    if (!action || document.querySelector("dialog")) return;
    event.preventDefault();
    event.stopPropagation();
    guarded(action)();
  }

  private async update(round: number): Promise<void> {
    try {
      if (round % roundsBetweenListings === 0) await this.workspace.list();
      this.takeNews(await ask<News>("news", { cursor: this.news.cursor }));
      await this.slots.refresh();
      await this.tabs.refresh();
      document.body.classList.remove("mote-offline");
    } catch (error) {
      // That is what fetch throws when there is no response.
      if (error instanceof TypeError) document.body.classList.add("mote-offline");
      else tell(reasonOf(error), "bad");
    }
  }

  private takeNews(news: News): void {
    this.output.add(news.entries);
    const lacking = (some: News, others: News) =>
      some.panels.filter(({ title }) => !others.panels.some((other) => other.title === title));
    for (const { title } of lacking(this.news, news)) this.tabs.remove(title);
    for (const { title, path } of lacking(news, this.news))
      this.tabs.add(title, { element: make("iframe", { title, src: path, loading: "lazy" }) });
    this.news = news;
  }
}

startTheme();
whenParsed(() => {
  const narrow = matchMedia("(max-width: 760px)");
  const fold = () => (byId("sidebar", HTMLDetailsElement).open = !narrow.matches);
  narrow.onchange = fold;
  fold();
  guarded(() => new Ide().start())();
});
