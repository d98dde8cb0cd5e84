// Why the solver offers no shot, in plain words.

import { counted } from "../dom.js";
import { whyNoValuesWork } from "../formula/assignments.js";
import { clauseNumbers } from "../formula/values.js";

export function refusal(viewer, { cause, clauses, verdict, basis }, birds) {
  if (cause === "formula") return `No values work. ${whyNoValuesWork(viewer)}`;
  if (cause === "values") {
    const which = clauses.length ? clauseNumbers(clauses) : "the clauses";
    const fate = clauses.length === 1 ? "is false" : "cannot all be true";
    return `By logic, ${which} ${fate} with the values that you have chosen. Undo, and choose again.`;
  }
  if (cause === "birds" && !birds) return "Too few birds are left: you have none. Undo a shot.";
  if (cause === "birds")
    return `Too few birds are left: by logic, the other clauses need more values than ${counted(birds, "bird")} can set. Undo a shot.`;
  if (cause === "length")
    return "A game of this level is too long to try out here; “slingproof solve” decides it.";
  if (cause === "time") return "The solver ran out of time. A longer --timeout gives it more.";
  const undo = viewer.game.last.parent ? " Undo a shot, and ask again." : "";
  if (verdict === "infeasible") return `No shots win from here (${basis}).${undo}`;
  return `The solver found no way to win from here, though there may be one.${undo}`;
}
