// Light and dark, and the canvas's colours, which it takes from the style sheet.

import { element } from "./dom.js";
import { recall, remember } from "./storage.js";

const NAMES =
  "sky terrain sling pig bird blue yellow black white egg tnt wood stone ice glass other trail path paper ink faint accent good bad open rule";
const dark = matchMedia("(prefers-color-scheme: dark)");
const { dataset } = document.documentElement;

export function palette() {
  const probe = document.body.appendChild(element("span", { hidden: true }));
  const colours = NAMES.split(" ").map((name) => {
    probe.style.color = `var(--${name})`;
    return [name, getComputedStyle(probe).color];
  });
  probe.remove();
  return Object.fromEntries(colours);
}

/** The address's `theme` comes first, then the reader's last choice, and then the system's. */
export function startTheme(query) {
  const theme = query.get("theme") ?? recall("localStorage", "theme");
  if (theme === "dark" || theme === "light") dataset.theme = theme;
}

export function switchTheme() {
  dataset.theme = (dataset.theme ? dataset.theme === "dark" : dark.matches) ? "light" : "dark";
  remember("localStorage", "theme", dataset.theme);
  const address = new URL(location);
  if (address.searchParams.has("theme")) {
    address.searchParams.set("theme", dataset.theme);
    history.replaceState(null, "", address);
  }
}

export function onThemeChange(listener) {
  dark.addEventListener("change", listener);
  new MutationObserver(listener).observe(document.documentElement, { attributeFilter: ["data-theme"] });
}
