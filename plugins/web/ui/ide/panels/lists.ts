// The panels that are a table: variables and packs.
import { make } from "../../shared/dom";
import { ask, command } from "../device";
import { hint, repaint, table } from "../feedback";
import type { Slots } from "../slots";
import type { Panel } from "../tabs";

interface Variable {
  name: string;
  type: string;
  value: string;
}

interface Pack {
  Name: string;
  Summary: string;
  Version: string;
  State: string;
  UsedBy: string[];
}

export async function listPacks(): Promise<Pack[]> {
  return (await command<{ Packs: Pack[] }>("Packs"))?.Packs ?? [];
}

export function variablesPanel(slots: Slots): Panel {
  const element = make("div", { id: "variables" });
  const refresh = async () => {
    const slot = slots.chosen;
    const { variables } = await ask<{ variables: Variable[] }>("variables", { slot });
    const rows = () =>
      variables.map(({ name, type, value }) => [
        make("code", {}, name),
        make("small", {}, type),
        make("code", {}, value),
      ]);
    repaint(element, [slot, variables], () => [
      variables.length === 0
        ? hint(`Slot ${slot} has no globals. Run a program to see them change.`)
        : table([`Slot ${slot}`, "Type", "Value"], rows()),
    ]);
  };
  return { element, refresh };
}

export function packsPanel(): Panel {
  const element = make("div", { id: "packs" });
  const rowOf = ({ Name, Summary, Version, State, UsedBy }: Pack) => [
    make("b", { title: `Version ${Version}` }, Name),
    make("div", {}, Summary, make("small", {}, UsedBy.length > 0 ? `Used by ${UsedBy.join(", ")}` : "")),
    make("span", { className: State === "loaded" ? "good" : "quiet" }, State),
  ];
  const refresh = async () => {
    const packs = await listPacks();
    repaint(element, packs, () => [table(["Pack", "Offers", "State"], packs.map(rowOf))]);
  };
  return { element, refresh };
}
