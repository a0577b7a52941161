// Building elements. A string among the children is always text.

type Child = Node | string;

export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** An element that the page is known to have. */
export function byId<Type extends HTMLElement>(id: string, type: new () => Type): Type {
  const element = document.getElementById(id);
  if (!(element instanceof type)) throw new Error(`the page lacks #${id}`);
  return element;
}

export function whenParsed(action: () => void): void {
  if (document.readyState === "loading") document.addEventListener("DOMContentLoaded", action);
  else action();
}

/** Stays at the end of a scrolling element while the action adds to it, unless the reader has scrolled away. */
export function following(element: HTMLElement, action: () => void): void {
  const wasAtEnd = element.scrollHeight - element.scrollTop - element.clientHeight < 40;
  action();
  if (wasAtEnd) element.scrollTop = element.scrollHeight;
}

export function sleep(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

export function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
