// The keyboard, and the camera's buttons. A key does what its button does.

import { byId } from "./dom.js";
import { switchTheme } from "./theme.js";

const ZOOM = 1.5;
const PAN = 80; // pixels
const ARROWS = { ArrowLeft: [PAN, 0], ArrowRight: [-PAN, 0], ArrowUp: [0, PAN], ArrowDown: [0, -PAN] };
const BUTTONS = {
  " ": "play",
  ",": "back",
  ".": "forward",
  "[": "earlier",
  "]": "later",
  "+": "zoom-in",
  "=": "zoom-in",
  "-": "zoom-out",
  0: "fit",
  f: "follow",
  t: "theme",
  "?": "help",
  u: "undo",
  r: "reset",
  h: "hint",
  a: "tap-now",
};

function shiftSpeed(places) {
  const speed = byId("speed");
  speed.selectedIndex = Math.min(Math.max(speed.selectedIndex + places, 0), speed.length - 1);
  speed.dispatchEvent(new Event("change"));
}

/** A digit flips a variable. In `play` it makes it true, and with Shift false. */
function chooseByKey(viewer, { key, code, shiftKey }) {
  const digit = /^[1-6]$/.test(key) ? key : shiftKey && viewer.live && code.match(/^Digit([1-6])$/)?.[1];
  const literal = 2 * (digit - 1);
  if (!viewer.logic?.literals[literal + 1]) return false;
  viewer.choose(literal + (viewer.live ? shiftKey : viewer.values[digit - 1] === literal));
  return true;
}

export function listenToKeys(viewer, stage) {
  const clicks = {
    "zoom-in": () => stage.steer((camera) => camera.zoom(ZOOM)),
    "zoom-out": () => stage.steer((camera) => camera.zoom(1 / ZOOM)),
    fit: () => stage.look(),
    follow: () => stage.follow(!stage.following),
    theme: switchTheme,
    help: () => byId("keys").showModal(),
    "close-keys": () => byId("keys").close(),
  };
  for (const [id, action] of Object.entries(clicks)) byId(id).addEventListener("click", action);
  const actions = { "<": () => shiftSpeed(-1), ">": () => shiftSpeed(1), Escape: () => viewer.endTour?.() };
  for (const entry of byId("keys").querySelectorAll(".formula-keys")) entry.hidden = !viewer.logic;
  // A button that was clicked does not keep the focus, or Space would press it again where it should pause.
  byId("viewer").addEventListener(
    "click",
    ({ target, detail }) => detail && target.closest("button")?.blur(),
  );

  document.addEventListener("keydown", (event) => {
    const { target } = event;
    const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const { top, bottom } = byId("viewer").getBoundingClientRect();
    if (key === " " && (top > innerHeight / 2 || bottom < innerHeight / 2)) return; // it scrolls a report
    if (target.closest("dialog, select, textarea, input[type=search]")) return;
    if (target.closest("input[type=number]") && !/^[a-df-z]$/.test(key)) return; // it may be part of a number
    if (key === " " && target.closest("button, summary, input[type=checkbox]")) return;
    if (target === stage.canvas && key in ARROWS) stage.steer((camera) => camera.pan(...ARROWS[key]));
    else if (key in actions) actions[key]();
    else if (key in BUTTONS) byId(BUTTONS[key])?.click();
    else if (!chooseByKey(viewer, event)) return;
    event.preventDefault();
  });
}
