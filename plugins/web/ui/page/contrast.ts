// Keeps text legible on the backgrounds that programs choose, which may suit either theme.

/** From 0 to 1; or NaN for a colour that is mostly transparent. */
function lightness(colour: string): number {
  const [red = 0, green = 0, blue = 0, alpha = 1] = (colour.match(/[\d.]+/g) ?? []).map(Number);
  return alpha < 0.5 ? NaN : (0.3 * red + 0.59 * green + 0.11 * blue) / 255;
}

export function keepLegible(): void {
  for (const element of document.querySelectorAll("main :is(div, table, tr, td, th, fieldset, p, span, pre)")) {
    element.classList.remove("mote-on-light", "mote-on-dark");
    const style = getComputedStyle(element);
    const ground = lightness(style.backgroundColor);
    if (Math.abs(ground - lightness(style.color)) < 0.25)
      element.classList.add(ground > 0.5 ? "mote-on-light" : "mote-on-dark");
  }
}
