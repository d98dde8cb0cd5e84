// The viewer with the simulator behind it: each shot goes to the server, which answers with its recording.

import { literalsSet } from "../circuit/story.js";
import { byId, counted, element, say } from "../dom.js";
import { connectLink, linked } from "../link.js";
import { stage, viewer } from "../main.js";
import { refusal } from "./hints.js";
import { connectOpener } from "./opener.js";
import { ask } from "./server.js";
import { Sling } from "./sling.js";

const { level, logic, circuit, reel, show } = viewer;
const TAPS = { blue: "split", yellow: "speed up", black: "explode", white: "drop its egg" };
const SLOW = 400; // ms, after which a request can be cancelled
const tooLate = new Map(); // for a turn, a time at which its bird no longer heeds a tap
let request = null; // that is under way
let gone = false; // whether the server has lost this game

const post = (route, body, signal = request?.signal) =>
  ask(`/tables/${show.table}/${route}?game=${show.game}`, body, signal);

const birdsLeft = () => level.birdCount - (viewer.game.turns.length - 1);

const tapTime = ({ events }) => events.find(([, kind]) => kind === "tapped")?.[0];

async function working(text, work) {
  if (request) return;
  viewer.endTour?.();
  request = new AbortController();
  byId("live").ariaBusy = true;
  byId("second-opinion").hidden = true;
  viewer.tell(text);
  const timer = setTimeout(() => byId("stop").toggleAttribute("hidden", false), SLOW);
  try {
    viewer.tell(await work());
  } catch (error) {
    gone ||= Boolean(error.gone);
    viewer.tell(`${error.message}${gone ? " Reload the page to start anew." : ""}`, !request.signal.aborted);
  }
  clearTimeout(timer);
  byId("stop").hidden = true;
  request = null;
}

/** Adds recorded turns to the game, and plays on from where it is. */
function append(packed) {
  const time = viewer.playing ? viewer.time : viewer.game.duration;
  for (const turn of packed) viewer.load(reel.add(turn), time);
  sling.clear();
  if (circuit) stage.follow(true);
  if (packed.length) viewer.play(true);
}

/** For each Random gate whose variable the reader has chosen, whether the bird is to leave it to the left. */
function draws() {
  const coins = [...(circuit?.sites ?? []).entries()].filter(
    ([, { sets }]) => "T1" in sets && viewer.draws.has(sets.T1 >> 1),
  );
  return Object.fromEntries(
    coins.map(([index, { sets }]) => [index, viewer.draws.get(sets.L2 >> 1) === sets.L2]),
  );
}

const game = {
  get ready() {
    return !viewer.touring && birdsLeft() > 0 && viewer.game.last.atRest;
  },

  /** Whether the last bird is a special one, on its way, and not yet tapped. */
  get tappable() {
    const { turn, local, over } = viewer.moment;
    return (
      !over &&
      turn === viewer.game.last &&
      turn.bird in TAPS &&
      !((tapTime(turn) ?? tooLate.get(turn)) <= local)
    );
  },

  /** The same shot is simulated again with a tap. Until then it is the same flight, so the film goes on. */
  tap: () =>
    working("Simulating…", async () => {
      const { time, playing, moment } = viewer;
      const { shot, parent } = moment.turn;
      viewer.play(false);
      const tap = Math.ceil(100 * moment.local) / 100;
      const turn = reel.add(await post("shots", { after: parent.index, shot: { ...shot, tap } }));
      const heeded = tapTime(turn) !== undefined;
      if (!heeded) tooLate.set(moment.turn, moment.local);
      viewer.load(heeded ? turn : moment.turn, time);
      viewer.play(playing);
      return heeded ? "" : "Too late to tap: the bird’s flight is over.";
    }),

  fire: (shot) =>
    working("Simulating…", async () => {
      if (!game.ready) return "No bird can be fired now. Undo a shot, or reset the game.";
      if (!Number.isFinite(shot.angle + shot.speed)) throw new Error("A shot needs an angle and a speed.");
      append([await post("shots", { after: viewer.game.last.index, shot, draws: draws() })]);
      const { bird, shot: fired, spent, well } = viewer.game.last;
      const name = spent && logic.literals[well & ~1].name;
      if (spent && viewer.moment.turn !== viewer.game.last)
        return `${name} has its value: its one ball is spent.`;
      return bird in TAPS && typeof fired.tap !== "number"
        ? `Click the level, or press A, to make the bird ${TAPS[bird]}.`
        : "";
    }),
};
const sling = new Sling(viewer, stage, game);

function backTo(turn) {
  if (request || viewer.touring) return;
  viewer.load(turn, Number.POSITIVE_INFINITY);
  byId("second-opinion").hidden = true;
  sling.preview(false);
}

/** The route `hint` asks a formula's clauses first, and `advice` asks the level itself. */
const solved =
  (then, route = "hint") =>
  () =>
    working("Solving…", async () => {
      if (!viewer.game.pigsLeft) return "Every pig is dead already.";
      if (!game.ready && !logic) return "No bird is left. Undo a shot, or reset the game.";
      const answer = await post(route, { after: viewer.game.last.index });
      if (answer.verdict === "solved") return then(answer.shots, answer.turns);
      byId("second-opinion").hidden =
        "verdict" in answer || !game.ready || Boolean(byId("typed").defaultValue);
      return refusal(viewer, answer, birdsLeft());
    });

function aimAtFirst([shot], [turn]) {
  viewer.seek(viewer.game.duration);
  sling.aim(shot);
  const entrance = circuit?.sites[turn.visits[0]?.site];
  const name = logic?.literals[turn.well]?.name ?? (entrance && `“${entrance.label}”`);
  const tap = typeof shot.tap === "number" ? `, with a tap after ${shot.tap.toFixed(2)} s` : "";
  return `${name ? `Try ${name}. ` : ""}The slingshot is aimed at the first shot of a win${tap} (simulated).`;
}

function download(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/json" }));
  element("a", { download: name, href }).click();
}

const actions = {
  fire: () => game.fire(sling.shot),
  "tap-now": () => game.tappable && game.tap(),
  undo() {
    const { parent, shot } = viewer.game.last;
    if (!request && !logic) sling.aim(shot); // to be adjusted, and fired again
    backTo(parent);
  },
  reset: () => backTo(reel.root),
  hint: solved(aimAtFirst),
  "second-opinion": solved(aimAtFirst, "advice"),
  finish: solved((shots, turns) => {
    append(turns);
    return `The solver finishes with ${counted(shots.length, "shot")} (simulated).`;
  }),
  stop() {
    post("cancel", {}, null).catch(() => {});
    request?.abort();
  },
  save: () =>
    working("Saving…", async () => {
      const { turns } = viewer.game;
      const shots = turns.slice(1).map(({ shot }) => shot);
      const file = { format: "slingproof-shots", version: 1, game: level.game ?? undefined, shots };
      download("shots.json", JSON.stringify(file));
      download("level.json", (await post("level", {})).text);
      const luck = turns.some(({ redrawn }) => redrawn)
        ? " You chose what chance drew, so a replay may go otherwise."
        : "";
      return `Saved. “slingproof replay level.json shots.json” plays this game again.${luck}`;
    }),
};
for (const [id, action] of Object.entries(actions)) byId(id).addEventListener("click", action);

viewer.choose = (literal) => game.fire(logic.literals[literal].shot);
viewer.enter = ({ shot }) => shot && game.fire(shot);
viewer.draws = new Map();
/** A variable that was drawn otherwise takes the game back to that shot, which is fired again. */
viewer.wishDraw = (literal) => {
  if (request) return;
  viewer.draws.set(literal >> 1, literal);
  const isOther = (visit) =>
    circuit.sites[visit.site].kind === "random" && literalsSet(circuit, visit).at(-1) === (literal ^ 1);
  const turn = viewer.game.turns.find(({ visits }) => visits.some(isOther));
  if (!turn)
    return viewer.tell(`Chance will draw ${circuit.names[literal >> 1]} ${literal & 1 ? "false" : "true"}.`);
  backTo(turn.parent);
  game.fire(turn.shot);
};

viewer.onFrame(() => {
  byId("live").ariaBusy = Boolean(request);
  byId("live").inert = Boolean(viewer.touring);
  if (viewer.touring) return;
  const fired = viewer.game.turns.length - 1;
  const next = level.birds[fired] ?? "red";
  say(byId("birds"), `${counted(birdsLeft(), "bird")} left${next === "red" ? "" : `; next is ${next}`}`);
  byId("tap").disabled = next === "red";
  byId("tap-now").disabled = !game.tappable;
  for (const id of ["fire", "finish"]) byId(id).disabled = !game.ready;
  for (const id of ["undo", "reset"]) byId(id).disabled = !fired;
});
if (logic) say(byId("variables-note"), "Click a literal to fire a bird into its well.");
for (const id of ["tap-field", "tap-now"]) byId(id).hidden = !level.birds.some((bird) => bird in TAPS);
if (!circuit) stage.makeRoom(level.slingshot);
connectOpener(show.mostBytes);

// The address holds the last turn, so a reload goes on with the game, if the server still has it.
if (linked.has("turn")) {
  await working("Fetching the game…", async () => {
    if (linked.get("game") !== show.game) {
      for (const name of ["turn", "t"]) linked.delete(name);
      return "The server was restarted, so this is a new game.";
    }
    for (const turn of (await post("history", { after: Number(linked.get("turn")) })).turns) reel.add(turn);
  });
}
connectLink(viewer);
