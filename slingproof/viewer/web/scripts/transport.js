// Play, pause, step, scrub and speed.

import { byId, element, say } from "./dom.js";

const SPEEDS = [0.1, 0.25, 0.5, 1, 2, 4, 8, 16, 32, 64, 128];
const STEP = 1 / 30; // s
const PATIENCE = 40; // s that a game should take to watch
const FASTEST_UNASKED = 16;
const MOST_MARKS = 300;

const clock = (time) =>
  `${Math.floor(time / 60)}:${(Math.floor((time % 60) * 10) / 10).toFixed(1).padStart(4, "0")}`;

/** The times between which the outer buttons step: events, or in a circuit the ways out of gates. */
function stops({ game, circuit }) {
  if (!circuit) return game.events.map(({ time }) => time);
  return game.turns.flatMap(({ visits }, index) => visits.map(({ end }) => game.starts[index] + end - 0.002));
}

export function connectTransport(viewer) {
  const [scrub, speed] = [byId("scrub"), byId("speed")];
  const actions = {
    play: () => viewer.play(!viewer.playing),
    watch: () => viewer.play(true),
    back: () => viewer.stopAt(viewer.time - STEP),
    forward: () => viewer.stopAt(viewer.time + STEP),
    earlier: () => viewer.stopAt(stops(viewer).findLast((time) => time < viewer.time - 0.01) ?? 0),
    later: () => viewer.stopAt(stops(viewer).find((time) => time > viewer.time) ?? viewer.game.duration),
  };
  for (const [id, action] of Object.entries(actions)) byId(id).addEventListener("click", action);
  const length = () => viewer.pace.watched(viewer.game.duration);
  scrub.addEventListener("input", () => {
    if (!viewer.live) viewer.tell(null); // it was about another moment
    const share = scrub.value / scrub.max;
    viewer.stopAt(share < 1 ? viewer.pace.time(share * length()) : viewer.game.duration);
  });

  speed.append(...SPEEDS.map((value) => element("option", { value }, `${value}×`)));
  const { logic, circuit } = viewer; // a shot that is yet to be fired rolls for about a second for each row
  const longest = Math.max(viewer.game.duration, logic ? Math.max(2 * PATIENCE, logic.literals.length) : 0);
  const wanted = circuit ? 1 : Math.min(Math.max(1, longest / PATIENCE), FASTEST_UNASKED);
  speed.value = viewer.speed = SPEEDS.find((value) => value >= wanted);
  speed.addEventListener("change", () => {
    viewer.speed = viewer.excerptSpeed = Number(speed.value);
  });

  let marked = null;
  viewer.onFrame(() => {
    const { game, time, pace, playing, moment } = viewer;
    const text = `${clock(pace.watched(time))} / ${clock(length())}`;
    scrub.value = game.duration ? (scrub.max * pace.watched(time)) / length() : 0;
    scrub.setAttribute("aria-valuetext", text);
    say(byId("clock"), text);
    byId("play").classList.toggle("playing", playing);
    const waits = time === 0 || (moment.over && viewer.wishes);
    byId("watch").hidden = !waits || playing || game.turns.length < 2 || viewer.live;
    if (marked !== game) byId("marks").replaceChildren(...marks(game, pace));
    marked = game;
  });
}

function marks(game, { watched }) {
  const events = game.events.filter(({ kind }) => kind === "launch" || kind === "died");
  return (events.length > MOST_MARKS ? [] : events).map(({ kind, time }) => {
    const mark = element("span", { className: kind });
    mark.style.left = `${(100 * watched(time)) / watched(game.duration)}%`;
    return mark;
  });
}
