// Shows the devices within reach, and the programs' servers.

interface Status {
  Problem: string;
  Scanning: boolean;
  Received: number;
  Dropped: number;
  Devices: { Address: string; Name: string; RSSI: number; Manufacturer: string; Connected: boolean }[];
  Servers: {
    Name: string;
    Connected: boolean;
    Characteristics: { Uuid: string; Properties: string; Value: string }[];
  }[];
}

const summary = document.getElementById("summary") as HTMLElement;
const tables = document.getElementById("tables") as HTMLElement;

function tableOf(title: string, heads: string[], rows: string[][]): HTMLElement {
  const table = document.createElement("table");
  table.createCaption().textContent = title;
  table
    .createTHead()
    .insertRow()
    .append(
      ...heads.map((textContent) =>
        Object.assign(document.createElement("th"), { textContent, scope: "col", className: "quiet" }),
      ),
    );
  const body = table.createTBody();
  for (const texts of rows) {
    const row = body.insertRow();
    for (const text of texts) row.insertCell().innerText = text;
  }
  return table;
}

function show({ Problem, Scanning, Received, Dropped, Devices, Servers }: Status): void {
  summary.textContent =
    Problem || `${Scanning ? "Scanning" : "Not scanning"}. ${Received} advertisements, ${Dropped} dropped.`;
  tables.replaceChildren(
    tableOf(
      Devices.length > 0 ? "Devices" : "No device is within reach",
      Devices.length > 0 ? ["Device", "Signal", "Manufacturer's data"] : [],
      Devices.map((each) => [
        `${each.Name}\n${each.Address}`.trim(),
        `${each.RSSI} dBm${each.Connected ? "\nconnected" : ""}`,
        each.Manufacturer,
      ]),
    ),
    ...Servers.map(({ Name, Connected, Characteristics }) =>
      tableOf(
        `Server ${Name}${Connected ? ", with a central" : ""}`,
        ["Characteristic", "Access", "Value"],
        Characteristics.map((each) => [each.Uuid, each.Properties, each.Value]),
      ),
    ),
  );
}

async function follow(): Promise<void> {
  for (let shown = ""; ;) {
    try {
      const text = await (await fetch(`${location.origin}/ble/status`)).text();
      if (text !== shown) show(JSON.parse((shown = text)) as Status);
    } catch {
      summary.textContent = shown = "The device does not answer.";
    }
    // This also waits for as long as the page is hidden.
    await new Promise((resolve) => setTimeout(() => requestAnimationFrame(resolve), 500));
  }
}

const takeTheme = () =>
  (document.documentElement.dataset.theme = parent.document.documentElement.dataset.theme ?? "dark");
parent.addEventListener("mote-theme", takeTheme);
takeTheme();
void follow();

export {};
