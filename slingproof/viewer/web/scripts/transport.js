// Play, pause, step, scrub and speed.

import { byId, element, say } from "./dom.js";

const SPEEDS = [0.1, 0.25, 0.5, 1, 2, 4, 8, 16, 32, 64, 128];
const STEP = 1 / 30; // s
const PATIENCE = 40; // s that a game should take to watch
const FASTEST_UNASKED = 16;
const MOST_MARKS = 300;

const clock = (time) =>
  `${Math.floor(time / 60)}:${(Math.floor((time % 60) * 10) / 10).toFixed(1).padStart(4, "0")}`;

export function connectTransport(viewer) {
  const [scrub, speed] = [byId("scrub"), byId("speed")];
  const stopAt = (time) => {
    viewer.play(false);
    viewer.seek(time);
  };
  const actions = {
    play: () => viewer.play(!viewer.playing),
    watch() {
      byId("viewer").scrollIntoView();
      byId("play").focus({ preventScroll: true });
      viewer.play(true);
    },
    back: () => stopAt(viewer.time - STEP),
    forward: () => stopAt(viewer.time + STEP),
    earlier: () => stopAt(viewer.game.events.findLast(({ time }) => time < viewer.time - 0.01)?.time ?? 0),
    later: () =>
      stopAt(viewer.game.events.find(({ time }) => time > viewer.time)?.time ?? viewer.game.duration),
  };
  for (const [id, action] of Object.entries(actions)) byId(id).addEventListener("click", action);
  scrub.addEventListener("input", () => stopAt((scrub.value / scrub.max) * viewer.game.duration));

  speed.append(...SPEEDS.map((value) => element("option", { value }, `${value}×`)));
  const { logic } = viewer; // a shot that is yet to be fired rolls for about a second for each row
  const longest = Math.max(viewer.game.duration, logic ? Math.max(2 * PATIENCE, logic.literals.length) : 0);
  viewer.speed = SPEEDS.find((value) => value >= Math.min(Math.max(1, longest / PATIENCE), FASTEST_UNASKED));
  speed.value = viewer.speed;
  speed.addEventListener("change", () => {
    viewer.speed = Number(speed.value);
  });

  let marked = null;
  viewer.onFrame(() => {
    const { game, time } = viewer;
    const text = `${clock(time)} / ${clock(game.duration)}`;
    scrub.value = game.duration ? (scrub.max * time) / game.duration : 0;
    scrub.setAttribute("aria-valuetext", text);
    say(byId("clock"), text);
    byId("play").classList.toggle("playing", viewer.playing);
    byId("watch").hidden = time > 0 || viewer.playing || game.turns.length < 2 || viewer.pointed.unrecorded;
    if (marked !== game) byId("marks").replaceChildren(...marks(game));
    marked = game;
  });
}

function marks(game) {
  const events = game.events.filter(({ kind }) => kind === "launch" || kind === "died");
  return (events.length > MOST_MARKS ? [] : events).map(({ kind, time }) => {
    const mark = element("span", { className: kind });
    mark.style.left = `${(100 * time) / game.duration}%`;
    return mark;
  });
}
