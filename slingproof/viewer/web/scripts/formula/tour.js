// The guided tour: one variable, a crossover, a fan-out and a clause from close by, and then the whole level.
// It follows one recorded ball all the way, so its pictures are of this very level.

import { byId, calm, counted, say } from "../dom.js";
import { enclosing, repeatsIn, terrainIn } from "../recording/level.js";
import { poseAt } from "../recording/tracks.js";
import { routeTo } from "./paths.js";

const AT_A_RIDGE = 0.9; // m from a crossover's middle to a ball on its roof, across
const CELL = 1.36; // m from a cell's ridge down to its centre
const MOST_TRIED = 30; // routes
const SLOW = 0.6;

/** A recorded shot that kills a pig, with the balls' route; if there is one, a route over a crossover. */
function example({ reel, logic, level }) {
  const kills = [...reel.turns.values()]
    .filter(({ well, spent, whole }) => well !== null && !spent && whole)
    .sort((a, b) => a.fired - b.fired)
    .flatMap((turn) =>
      turn.departures.filter(([key]) => level.bodies[key]?.look === "pig").map((each) => [turn, ...each]),
    );
  let plain = null;
  for (const [turn, key, death] of kills.slice(0, MOST_TRIED)) {
    const clause = logic.clauses.findIndex(({ pig }) => pig === key);
    const route = clause >= 0 && routeTo(turn, level.bodies[key]);
    if (!route) continue;
    const found = { turn, literal: turn.well, clause, route, death };
    const cross = crossing(level, route, "crossover");
    if (cross) return { ...found, cross };
    plain ??= { ...found, cross: crossing(level, route, "wire") };
  }
  if (plain) return plain;
  const clause = logic.clauses.findIndex(({ pig, literals }) => pig !== null && literals.length);
  return { literal: logic.clauses[clause]?.literals[0] ?? 0, clause };
}

function cellsNear(level, gadget, box) {
  return terrainIn(level, box)
    .filter(({ form }) => form.gadget === gadget)
    .flatMap((body) => {
      const [first, last] = repeatsIn(body, box);
      const copies = Array.from({ length: Math.min(last - first + 1, 9) }, (_, copy) => first + copy);
      return copies.map((copy) => ({ x: body.x + copy * body.dx, y: body.y + copy * body.dy }));
    });
}

/** The first cell of a kind on whose roof a ball of the route lands, and when, but for the topmost. */
function crossing(level, route, gadget) {
  for (const { track, from, until } of route.slice(1)) {
    for (let time = from + 3.5; time < Math.min(until, from + 60); time += 0.05) {
      const { x, y } = poseAt(track, time);
      const cell = cellsNear(level, gadget, enclosing([[x, y]], 1)).find(
        (each) => Math.abs(x - each.x) < AT_A_RIDGE && Math.abs(y - each.y - CELL) < 0.5,
      );
      if (cell) return { x: cell.x, y: cell.y + CELL, time, track, gadget };
    }
  }
}

function stepsOf(viewer) {
  const { logic, level, show } = viewer;
  const { turn, literal, clause, route, death, cross } = example(viewer);
  const [left, right = left] = logic.literals.slice(literal & ~1, (literal & ~1) + 2);
  const [{ name }, own] = [logic.literals[literal], `clause ${clause + 1}`];
  const anywhere = (gadget) => level.terrain.find(({ form }) => form.gadget === gadget);
  const around = (place, reach) => place && enclosing([[place.x, place.y]], reach);
  const crosses = cross?.gadget === "crossover";
  const released = route?.[2];
  const steps = [
    {
      title: "A variable",
      text: `These two wells are the variable ${left.name}. A bird in the left one makes it true, and one in the right makes it false. The bird breaks the glass, and the one ball rolls out on that side, so ${left.name} can never be both.`,
      box: [left.x - 2.5, left.y - 6.5, right.x + 2.5, left.y + 1.8],
      times: route && [Math.max(0, route[1].from - 1.8), route[1].from + 1.5],
    },
    {
      title: "A crossover",
      text: `A rolling ball now stands for ${name}. At each hexagon it jumps a gap and keeps its direction. A ball from the other side${crosses ? ", on the dashed line," : ""} would do the same, so at a crossover two paths cross without mixing.`,
      box: around(cross ?? anywhere("crossover"), 3.4),
      times: cross && [cross.time - 1.7, cross.time + 1.2],
      mirror: crosses && cross,
    },
    {
      title: "A fan-out",
      text: `${name} occurs in ${own}, so its ball passes a glass pin. It breaks the pin and rolls on. That frees a second ball, which rolls down to the left, towards that clause. In this way one ball serves many clauses.`,
      box:
        clause >= 0 &&
        anywhere("fan-out") &&
        around(released ? poseAt(released.track, 0) : anywhere("fan-out"), 3.4),
      times: released && [released.from - 1.6, released.from + 1.1],
    },
    {
      title: "A clause",
      text: `This pig is ${own}: ${logic.clauses[clause]?.text}. A ball from any of its literals kills it, just as one true literal makes the clause true.`,
      box:
        clause >= 0 &&
        around(level.bodies[logic.clauses[clause].pig], 3.6)?.map((side, at) => side - (at === 0) * 2.5),
      times: route && [death - 2.2, death + 0.4],
    },
    {
      title: "The whole level",
      text: `It has ${counted(Math.ceil(logic.literals.length / 2), "pair")} of wells, ${counted(level.birdCount, "bird")} and ${counted(level.pigs.length, "pig")}. Firing the birds is choosing values, and killing every pig is making every clause true. ${show.refuted ? "That is the plan; this level departs from it." : show.satisfiable === false ? "Here no values do that." : "Now try it: choose values for the variables."}`,
    },
  ];
  return steps.filter((step) => step.box || step === steps.at(-1)).map((step) => ({ ...step, turn }));
}

function paintSpotlight(pen, { box, mirror, times }) {
  const { context, camera, colours, em } = pen;
  if (mirror) {
    const line = Array.from({ length: 60 }, (_, point) => {
      const { x, y } = poseAt(mirror.track, times[0] + (point * (times[1] - times[0])) / 59);
      return [2 * mirror.x - x, y];
    });
    context.setLineDash([em / 2.5, em / 2]);
    pen.line(line, colours.path, em / 5);
    context.setLineDash([]);
  }
  const [[left, top], [right, bottom]] = [camera.toScreen(box[0], box[3]), camera.toScreen(box[2], box[1])];
  context.beginPath();
  context.rect(0, 0, camera.width, camera.height);
  context.roundRect(left, top, right - left, bottom - top, em);
  Object.assign(context, { fillStyle: colours.sky, globalAlpha: 0.72 });
  context.fill("evenodd");
  context.globalAlpha = 1;
}

/** `start` is the number of the step with which the page opens, if its address asks for the tour. */
export function connectTour(viewer, stage, start) {
  let [steps, at, before] = [null, null, null];

  function go(place) {
    steps ??= stepsOf(viewer);
    if (place >= steps.length) return viewer.endTour();
    if (!viewer.touring) before = { last: viewer.game.last, time: viewer.time, unfilmed: viewer.unfilmed };
    const { title, text, box, times, turn } = steps[place];
    at = place;
    Object.assign(viewer, { touring: true, unfilmed: false });
    viewer.pin(null);
    viewer.play(false);
    viewer.load(times ? turn : viewer.reel.root, 0);
    const [from, until] = (times ?? []).map((time) => viewer.game.starts.at(-1) + time);
    if (times && calm()) viewer.stopAt(until);
    else if (times) viewer.playExcerpt(from, until, SLOW);
    byId("tour-again").onclick = () => viewer.playExcerpt(from, until, SLOW);
    byId("tour-again").disabled = !times;
    byId("tour-back").disabled = !place;
    say(byId("tour-title"), `${place + 1} of ${steps.length} · ${title}`);
    say(byId("tour-text"), text);
    say(byId("tour-next"), place + 1 < steps.length ? "Next" : "Done");
    byId("viewer").classList.add("touring");
    stage.look(box);
  }

  viewer.endTour = () => {
    if (!viewer.touring) return;
    Object.assign(viewer, { touring: false, unfilmed: before.unfilmed, playing: false });
    viewer.load(before.last, before.time);
    byId("viewer").classList.remove("touring");
    stage.look();
  };
  stage.overlays.push((pen) => viewer.touring && steps[at].box && paintSpotlight(pen, steps[at]));
  byId("tour").hidden = false;
  byId("tour").addEventListener("click", () => {
    go(0);
    byId("tour-next").focus({ preventScroll: true });
  });
  byId("tour-next").addEventListener("click", () => go(at + 1));
  byId("tour-back").addEventListener("click", () => go(at - 1));
  byId("tour-end").addEventListener("click", viewer.endTour);
  if (start === null) return;
  steps = stepsOf(viewer);
  go(Math.min(Math.max(Number.parseInt(start, 10) || 1, 1), steps.length) - 1);
}
