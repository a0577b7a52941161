// Light or dark: as the user has chosen, or else as the system is. Programs write their pages for the firmware's dark one.
import { whenParsed } from "./dom";

const key = "mote-theme";

function chosenTheme(): string | null {
  try {
    return localStorage.getItem(key);
  } catch {
    return null; // The browser may deny storage to a framed page.
  }
}

export function startTheme(): void {
  const root = document.documentElement.dataset;
  const prefersDark = root.kind === "programs" || matchMedia("(prefers-color-scheme: dark)").matches;
  root.theme = chosenTheme() ?? (prefersDark ? "dark" : "light");
  whenParsed(() => {
    document.querySelector(".mote-theme")?.addEventListener("click", () => {
      root.theme = root.theme === "dark" ? "light" : "dark";
      dispatchEvent(new Event("mote-theme"));
      localStorage.setItem(key, root.theme);
    });
  });
}
