// The board: its outputs, and on the simulated one, inputs and devices to set.
import { make } from "../../shared/dom";
import { command } from "../device";
import { guarded, hint, repaint } from "../feedback";

interface Pin {
  Owner?: string;
  Mode: string;
  Level?: number;
  Pwm?: number;
}

export interface BoardState {
  Backend: string;
  Pins: Record<string, Pin>;
  Read: Record<string, number>;
  Analog: Record<string, number>;
  Serial: Record<string, string>;
  Leds: Record<string, string[]>;
  Dmx: Record<string, number>;
}

type Devices = Record<string, Record<string, number>>;

function section(title: string, className: string, items: HTMLElement[]): HTMLElement[] {
  return items.length === 0 ? [] : [make("h3", {}, title), make("div", { className }, ...items)];
}

function strip([name, colours]: [string, string[]]): HTMLElement {
  const lights = colours.map((colour) => {
    const light = make("i", { title: colour });
    light.style.background = `#${colour.slice(0, 6)}`;
    return light;
  });
  return make("div", { className: "strip", role: "img", ariaLabel: `LEDs of ${name}` }, ...lights);
}

export class Board {
  readonly element = make("div", { id: "board" });

  async refresh(): Promise<void> {
    const board = (await command<{ Board: BoardState }>("Board"))?.Board;
    const devices = (await command<{ SimDevice: Devices }>("SimDevice"))?.SimDevice ?? {};
    repaint(this.element, [board, devices], () =>
      board ? this.build(board, devices) : [hint("The manifest leaves out the pack gpio.")],
    );
  }

  private give(line: () => string): () => void {
    return guarded(async () => {
      await command(line());
      await this.refresh();
    });
  }

  private build(board: BoardState, devices: Devices): HTMLElement[] {
    const isSimulated = board.Backend === "sim";
    const read = Object.entries(board.Read).map(([pin, Level]) => [pin, { Mode: "input", Level }] as const);
    const pins = Object.entries({ ...board.Pins, ...Object.fromEntries(read) });
    const parts = [
      ...section(
        "Pins",
        "pins",
        pins.map(([number, pin]) => this.pin(number, pin, isSimulated)),
      ),
      ...section(
        "Analog inputs",
        "",
        Object.entries(board.Analog).map(([pin, value]) => this.analog(pin, value)),
      ),
      ...section("LEDs", "", Object.entries(board.Leds).map(strip)),
      ...section(
        "DMX",
        "pins",
        Object.entries(board.Dmx).map(([channel, value]) =>
          make("div", { className: "pin" }, make("b", {}, channel), String(value)),
        ),
      ),
      ...Object.entries(devices).flatMap(([name, values]) =>
        section(
          name,
          "",
          Object.entries(values).map(([quantity, value]) => this.quantity(name, quantity, value)),
        ),
      ),
    ];
    const advice = isSimulated ? "The simulated board. Click an input to change its level." : "The real board.";
    return [hint(parts.length === 0 ? "Pins show here once a program uses them." : advice), ...parts];
  }

  private pin(number: string, { Owner = "", Mode, Level, Pwm }: Pin, isSimulated: boolean): HTMLElement {
    const isInput = ["input", "pull-up", "pull-down"].includes(Mode) && Pwm === undefined;
    const level = Level === undefined || Mode === "reserved" ? "" : Level ? "high" : "low";
    const content = [
      make("i", { className: `lamp ${Pwm ? "high" : level}` }),
      make("b", {}, `GPIO${number}`),
      make("small", {}, Pwm === undefined ? [Mode, level].filter(Boolean).join(", ") : `PWM ${Pwm}`),
    ];
    const common = { id: `pin${number}`, className: "pin", title: Owner };
    if (!isInput || !isSimulated) return make("div", common, ...content);
    return make(
      "button",
      { ...common, name: common.id, onclick: this.give(() => `SimPin${number} ${Level ? "low" : "high"}`) },
      ...content,
    );
  }

  private analog(pin: string, value: number): HTMLElement {
    const output = make("output", {}, String(value));
    const input = make("input", { type: "range", name: `analog${pin}`, min: "0", max: "4095", value: String(value) });
    input.oninput = () => (output.value = input.value);
    input.onchange = this.give(() => `SimAnalog${pin} ${input.value}`);
    return make("label", { className: "widget slider" }, make("span", {}, `GPIO${pin}`), input, output);
  }

  private quantity(device: string, name: string, value: number): HTMLElement {
    const input = make("input", { type: "number", name: `${device}.${name}`, step: "any", value: String(value) });
    input.onchange = this.give(() => `SimDevice ${device} ${name}=${input.value}`);
    return make("label", { className: "widget" }, make("span", {}, name), input);
  }
}
