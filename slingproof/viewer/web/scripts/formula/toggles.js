// The reader chooses values, and sees their result at once. The page says whether that is logic or a simulation.

import { byId, counted, say } from "../dom.js";
import { joined, simulated } from "./films.js";
import { clauseNumbers, falseClauses, truthOf, valuesOf } from "./values.js";

function byLogic({ logic, wishes }) {
  const failed = falseClauses(logic, wishes);
  const open = logic.clauses.filter(({ literals }) => truthOf(literals, wishes) === null).length;
  if (failed.length) return `By logic, ${clauseNumbers(failed)} ${failed.length > 1 ? "are" : "is"} false.`;
  return open
    ? `By logic, ${counted(open, "clause")} can still go either way.`
    : "By logic, every clause is true.";
}

function byPhysics({ game, unfilmed, wishes, level }) {
  if (wishes.filter((literal) => literal !== null).length > level.birdCount)
    return `But the level has only ${counted(level.birdCount, "bird")}, too few to set them all.`;
  if (unfilmed) return "These values were not simulated here; “slingproof play” can do that.";
  if (game.last.joined) return "The film joins birds that were each simulated alone.";
  const left = game.pigsLeft;
  return `In the simulation, ${left > 0 ? `${counted(left, "pig")} ${left > 1 ? "are" : "is"} left` : "every pig dies"}.`;
}

export function connectToggles(viewer) {
  const { reel, logic } = viewer;

  /** Null goes back to the recorded game. */
  viewer.assign = (literals) => {
    viewer.endTour();
    viewer.play(false);
    const wishes = literals ? valuesOf(logic, literals) : undefined;
    const set = wishes?.filter((literal) => literal !== null);
    const last = wishes ? (simulated(viewer, set) ?? joined(viewer, set)) : viewer.given;
    Object.assign(viewer, { wishes, unfilmed: !last });
    viewer.load(last ?? reel.root, wishes ? Number.POSITIVE_INFINITY : 0);
    if (viewer.pinned) viewer.showClause(null);
    const result = () => `${logic.clauses.length ? byLogic(viewer) : ""} ${byPhysics(viewer)}`;
    say(byId("variables-note"), wishes ? result() : "Choose values, and see which pigs they kill.");
    byId("given").hidden = !wishes;
  };
  viewer.choose = (literal) => {
    viewer.endTour();
    viewer.assign([literal, ...viewer.values]);
  };

  say(byId("given"), viewer.show.shots ? "Back to the recorded game" : "Clear");
  say(byId("variables-note"), "Choose values, and see which pigs they kill.");
  byId("given").addEventListener("click", () => viewer.assign(null));
}
