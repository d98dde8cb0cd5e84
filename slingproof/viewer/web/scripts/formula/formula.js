// The formula beside the level. A clause lights up when, in the recording, its pig dies.

import { byId, element, figure, say, scrollWithin } from "../dom.js";
import { chase } from "./chase.js";
import { connectClauses, PagedList, pointing } from "./clauses.js";
import { isDead } from "./values.js";

const SOURCES = {
  labels: "Its literals are those of the level’s label, which nothing here checks.",
  probes: "Its literals are the entrances that were seen to kill that pig.",
  contracts: "Its literals are the entrances that kill that pig by the gadgets’ contracts.",
};

function variablePair(viewer, variable) {
  const buttons = viewer.logic.literals.slice(2 * variable, 2 * variable + 2).map(({ name }, side) => {
    const literal = 2 * variable + side;
    const button = element("button", { type: "button", onclick: () => viewer.choose(literal) }, name);
    return pointing(viewer, button, { literal });
  });
  return element("span", { className: "variable" }, ...buttons);
}

export function connectFormula(viewer, stage) {
  const { logic, show } = viewer;
  let shown = [];
  const changed = () => {
    shown = [];
    viewer.changed();
  };
  const variables = new PagedList("variables", (index) => variablePair(viewer, index), changed);
  variables.fill([...Array(Math.ceil(logic.literals.length / 2)).keys()]);
  const clauses = connectClauses(viewer, changed);
  byId("variables-panel").hidden = byId("formula-panel").hidden = false;
  const source = SOURCES[logic.source];
  say(byId("formula-note"), `A clause lights up when its pig dies; click it to see how. ${source}`);

  /** Null lets go of the clause. */
  viewer.showClause = (clause) => {
    viewer.endTour();
    viewer.pin(clause === null ? null : { clause });
    viewer.tell(null);
    if (clause === null) return stage.look();
    chase(viewer, stage, clause);
    scrollWithin(byId("side"), clauses.list.reveal(clause));
  };

  viewer.onFrame(() => {
    const { moment, pointed, lost, game, wishes } = viewer;
    const state = [game, moment.index, moment.over, viewer.pigsLeft, pointed, lost, wishes];
    if (state.every((part, index) => part === shown[index])) return;
    shown = state;
    const wells = game.turns.filter(({ spent }) => !spent).map(({ well }) => well);
    const planned = new Set([...viewer.values, ...wells]);
    for (const [place, button] of byId("variables").querySelectorAll("button").entries()) {
      const literal = 2 * variables.shown[0] + place;
      button.setAttribute("aria-pressed", planned.has(literal));
      button.classList.toggle("pointed", pointed.literals.has(literal));
    }
    clauses.update();
    const lit = logic.clauses.filter((clause) => isDead(clause, moment)).length;
    const tally = viewer.unfilmed ? "by logic" : `${figure(lit)} of ${figure(logic.clauses.length)} lit`;
    say(byId("tally"), show.comparison ? "Your formula" : tally);
  });
}
