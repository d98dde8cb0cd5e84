// The steps of a formula's tour: one variable, a crossover, a fan-out and a clause, and then the whole level.
// It follows one recorded ball all the way, so its pictures are of this very level.

import { counted } from "../dom.js";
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
    const route = logic.clauses[clause]?.literals.includes(turn.well) && routeTo(turn, level.bodies[key]);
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

export function formulaTour(viewer) {
  const { logic, level, show } = viewer;
  const { turn, literal, clause, route, death, cross } = example(viewer);
  const [left, right = left] = logic.literals.slice(literal & ~1, (literal & ~1) + 2);
  const [{ name }, own] = [logic.literals[literal], `clause ${clause + 1}`];
  const anywhere = (gadget) => level.terrain.find(({ form }) => form.gadget === gadget);
  const around = (place, reach) => place && enclosing([[place.x, place.y]], reach);
  const crosses = cross?.gadget === "crossover";
  const pig = level.bodies[logic.clauses[clause]?.pig];
  const released = route?.[2];
  const overTheRidge = cross && [cross.time - 1.7, cross.time + 1];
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
      times: overTheRidge,
      paint: (pen) => crosses && paintMirrored(pen, cross, overTheRidge),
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
      box: pig && [pig.x - 6, pig.y - 2, pig.x + 3.6, pig.y + 5],
      spot: pig && [pig.x - 1.6, pig.y - 0.8, pig.x + 1.6, pig.y + 5],
      clause,
      times: route && [death - 2.2, death + 0.4],
    },
    {
      title: "The whole level",
      text: `It has ${counted(Math.ceil(logic.literals.length / 2), "pair")} of wells, ${counted(level.birdCount, "bird")} and ${counted(level.pigs.length, "pig")}. Firing the birds is choosing values, and killing every pig is making every clause true. ${show.refuted ? "That is the plan; this level departs from it." : show.satisfiable === false ? "Here no values do that." : "Now try it: choose values for the variables."}`,
    },
  ];
  return steps
    .filter((step) => step.box || step === steps.at(-1))
    .map((step) => ({ ...step, turn, speed: SLOW }));
}

/** The way of a ball from the other side, which is the mirror image of this one's. */
function paintMirrored(pen, { x: middle, track }, [from, until]) {
  const line = Array.from({ length: 60 }, (_, point) => {
    const { x, y } = poseAt(track, from + (point * (until - from)) / 59);
    return [2 * middle - x, y];
  });
  pen.context.setLineDash([pen.em / 2.5, pen.em / 2]);
  pen.line(line, pen.colours.path, pen.em / 5);
  pen.context.setLineDash([]);
}
