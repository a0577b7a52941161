// Shows the screen as it changes, and makes the pointer a finger.

interface Head {
  version: number;
  width: number;
  height: number;
  box: [x: number, y: number, width: number, height: number];
  /** 0 to 15, or -1 while the panel is off. */
  light: number;
}

const canvas = document.getElementById("screen") as HTMLCanvasElement;
const caption = document.getElementById("caption") as HTMLElement;

function paint({ width, height, box, light }: Head, pixels: DataView): void {
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  canvas.style.filter = `brightness(${light < 0 ? 0 : 0.25 + light / 20})`;
  caption.textContent = `${width} × ${height}${light < 0 ? ", switched off" : ". A click is a touch."}`;
  if (box[2] === 0) return;
  const image = new ImageData(box[2], box[3]);
  for (let at = 0; at < box[2] * box[3]; at++) {
    const colour = pixels.getUint16(2 * at, true);
    image.data[4 * at] = ((colour >> 11) * 255) / 31;
    image.data[4 * at + 1] = (((colour >> 5) & 63) * 255) / 63;
    image.data[4 * at + 2] = ((colour & 31) * 255) / 31;
    image.data[4 * at + 3] = 255;
  }
  canvas.getContext("2d")?.putImageData(image, box[0], box[1]);
}

async function follow(): Promise<void> {
  for (let version = 0; ;) {
    try {
      const bytes = await (await fetch(`${location.origin}/display/frame?since=${version}`)).arrayBuffer();
      const end = new Uint8Array(bytes).indexOf(10);
      const head = JSON.parse(new TextDecoder().decode(bytes.slice(0, end))) as Head;
      paint(head, new DataView(bytes, end + 1));
      version = head.version;
      // This also waits for as long as the page is hidden.
      await new Promise(requestAnimationFrame);
    } catch {
      caption.textContent = "The device does not answer.";
      await new Promise((resolve) => setTimeout(resolve, 2000));
    }
  }
}

/** They leave one after another. A move takes the place of one that has yet to leave. */
const gestures: { text: string; isMove: boolean }[] = [];

async function send(text: string, isMove = false): Promise<void> {
  if (isMove && gestures.length > 1 && gestures[gestures.length - 1]?.isMove) gestures.pop();
  if (gestures.push({ text, isMove }) > 1) return;
  for (; gestures[0]; gestures.shift())
    await fetch(`${location.origin}/display/touch`, { method: "POST", body: gestures[0].text }).catch(() => {});
}

function placeOf({ offsetX, offsetY }: PointerEvent): string {
  const scaled = (offset: number, shown: number, size: number) =>
    Math.min(Math.max(Math.floor((offset * size) / shown), 0), size - 1);
  return `down ${scaled(offsetX, canvas.clientWidth, canvas.width)},${scaled(offsetY, canvas.clientHeight, canvas.height)}`;
}

canvas.onpointerdown = (event) => {
  canvas.setPointerCapture(event.pointerId);
  void send(placeOf(event));
};
canvas.onpointermove = (event) => {
  if (canvas.hasPointerCapture(event.pointerId)) void send(placeOf(event), true);
};
canvas.onlostpointercapture = () => void send("up");

const takeTheme = () =>
  (document.documentElement.dataset.theme = parent.document.documentElement.dataset.theme ?? "dark");
parent.addEventListener("mote-theme", takeTheme);
takeTheme();
void follow();

export {};
