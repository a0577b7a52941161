// Brings up to date the widgets that a page gets once, outside #l1.
const widgets = ".widget:has([data-id]):not(#l1 *)";

function idOf(widget: Element): string | null | undefined {
  return widget.querySelector("[data-id]")?.getAttribute("data-id");
}

/** A list that the device is still fetching says so. */
export function awaitsWidgets(): boolean {
  return [...document.querySelectorAll(widgets)].some(
    (widget) => widget.querySelector("option:only-child")?.textContent === "Loading…",
  );
}

export async function renewWidgets(): Promise<void> {
  if (!document.querySelector(widgets)) return;
  const address = new URL(location.href);
  address.searchParams.delete("sv");
  const response = await fetch(address).catch(() => null);
  if (!response?.ok) return;
  const fresh = [...new DOMParser().parseFromString(await response.text(), "text/html").querySelectorAll(widgets)];
  for (const widget of document.querySelectorAll(widgets)) {
    const place = fresh.findIndex((other) => idOf(other) === idOf(widget));
    const successor = place < 0 ? undefined : fresh.splice(place, 1)[0];
    if (!successor || widget.querySelector("input:focus")) continue;
    const hadFocus = widget.matches(":focus-within");
    widget.replaceWith(successor);
    if (hadFocus) successor.querySelector<HTMLElement>("[data-id]")?.focus({ preventScroll: true });
  }
}
