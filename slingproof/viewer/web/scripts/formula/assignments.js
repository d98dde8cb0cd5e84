// Says so if no values work, and for a small formula lists the pigs that survive each assignment.

import { byId, element, say } from "../dom.js";
import { simulated } from "./films.js";
import { clauseNumbers, falseClauses } from "./values.js";

const MOST_VARIABLES = 6;

/** The reason, in a sentence or two. The solver found the conflict, and its proof was checked. */
export function whyNoValuesWork({ show, logic }) {
  const { conflict = [] } = show;
  if (!conflict.length) return "Whatever you choose, some clause is false.";
  if (conflict.length === 1) return `Clause ${conflict[0] + 1} is empty, so it is always false.`;
  const which =
    conflict.length === logic.clauses.length ? "the clauses" : `the marked ${clauseNumbers(conflict)}`;
  return `Whatever you choose, one of ${which} is false. Leave out any one of them, and the others can be true.`;
}

function survivors({ logic }, last) {
  const gone = new Set();
  for (let turn = last; turn; turn = turn.parent) for (const [key] of turn.departures) gone.add(key);
  return [...logic.clauses.keys()].filter((index) => !gone.has(logic.clauses[index].pig));
}

export function connectAssignments(viewer) {
  const { logic, show } = viewer;
  if (show.satisfiable === false) {
    byId("answer-panel").hidden = false;
    const isWon = (last) => !survivors(viewer, last).length && viewer.level.pigs.length;
    const doubt = " Yet a recorded game kills every pig, so these clauses do not describe this level.";
    say(
      byId("answer"),
      `${whyNoValuesWork(viewer)}${[...viewer.reel.turns.values()].some(isWon) ? doubt : ""}`,
    );
  }
  const count = logic.literals.length / 2;
  if (!Number.isInteger(count) || count > MOST_VARIABLES || !logic.clauses.length) return;
  const filmed = show.toggles && logic.clauses.every(({ pig }) => pig !== null);
  const rows = Array.from({ length: 2 ** count }, (_, number) => {
    const values = Array.from(
      { length: count },
      (_, place) => 2 * place + ((number >> (count - 1 - place)) & 1),
    );
    const left = filmed ? survivors(viewer, simulated(viewer, values)) : falseClauses(logic, values);
    const names = values.map((literal) => logic.literals[literal].name).join(" ");
    const onclick = () => viewer.assign(values);
    const row = element(
      "tr",
      {},
      element("td", {}, viewer.live ? names : element("button", { type: "button", onclick }, names)),
      element(
        "td",
        { className: left.length ? "lost" : "won" },
        left.length
          ? `${left.length > 1 ? "pigs" : "pig"} ${left.map((index) => index + 1).join(", ")}`
          : "none",
      ),
    );
    return { row, name: `${values}` };
  });
  byId("assignments").append(...rows.map(({ row }) => row));
  say(byId("assignments-basis"), filmed ? "Who survives, simulated" : "Who survives, by logic");
  Object.assign(byId("assignments-panel"), { hidden: false, open: show.satisfiable === false });
  viewer.onFrame(() => {
    const current = `${viewer.values}`;
    for (const { row, name } of rows) row.classList.toggle("current", name === current);
  });
}
