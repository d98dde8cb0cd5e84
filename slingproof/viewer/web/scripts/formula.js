// The formula beside the level. A clause lights up when, in the recording, its pig dies.

import { byId, element, figure, say } from "./dom.js";

const ROOMY = { variables: 6, clauses: 12 };
const PAGE = { variables: 250, clauses: 1100 }; // listed at once
const SOURCES = {
  labels: "Its literals are those of the level’s label, which nothing here checks.",
  probes: "Its literals are the entrances that were seen to kill that pig.",
  contracts: "Its literals are the entrances that kill that pig by the gadgets’ contracts.",
};

function pointing(viewer, node, target, outer = null) {
  node.addEventListener("pointerenter", () => viewer.point(target));
  node.addEventListener("pointerleave", () => viewer.point(outer));
  node.addEventListener("focus", () => viewer.point(target));
  node.addEventListener("blur", () => viewer.point(null));
  return node;
}

/** Fills a list with `make(index)` for each index; a long one by pages, between which a menu chooses. */
function paged(id, count, make, changed) {
  const [list, size] = [byId(id), PAGE[id]];
  const turnTo = (first) => {
    const indices = Array.from({ length: Math.min(size, count - first) }, (_, place) => first + place);
    list.replaceChildren(...indices.map(make));
    changed(indices);
  };
  list.classList.toggle("dense", count > ROOMY[id]);
  turnTo(0);
  if (count <= size) return;
  const menu = element("select", { id: `${id}-page`, ariaLabel: `The ${id} that are listed` });
  for (let value = 0; value < count; value += size) {
    const range = `${figure(value + 1)} to ${figure(Math.min(value + size, count))} of ${figure(count)}`;
    menu.append(element("option", { value }, range));
  }
  menu.addEventListener("change", () => turnTo(Number(menu.value)));
  list.before(element("p", {}, menu));
}

function variablePair(viewer, variable) {
  const buttons = viewer.logic.literals.slice(2 * variable, 2 * variable + 2).map(({ name }, side) => {
    const literal = 2 * variable + side;
    const button = element("button", { type: "button", onclick: () => viewer.choose(literal) }, name);
    return pointing(viewer, button, { literal });
  });
  return element("span", { className: "variable" }, ...buttons);
}

function clauseRow(viewer, clause) {
  const spans = viewer.logic.clauses[clause].literals.map((literal) => {
    const span = element("span", { className: "literal" }, viewer.logic.literals[literal].name);
    return pointing(viewer, span, { literal }, { clause });
  });
  const words = spans.flatMap((span, index) => (index ? [" ∨ ", span] : [span]));
  const row = element("li", { tabIndex: clause % PAGE.clauses ? -1 : 0 }, ...(words.length ? words : ["⊥"]));
  row.addEventListener("click", () => viewer.pin({ clause }));
  row.addEventListener("keydown", (event) => {
    const next = { ArrowDown: row.nextSibling, ArrowUp: row.previousSibling }[event.key];
    if (event.key === "Enter") viewer.pin({ clause });
    if (!next) return;
    event.preventDefault();
    [row.tabIndex, next.tabIndex] = [-1, 0];
    next.focus();
  });
  return pointing(viewer, row, { clause });
}

export function connectFormula(viewer) {
  const { logic } = viewer;
  const listed = {};
  let shown = [];
  for (const [id, count, make] of [
    ["variables", Math.ceil(logic.literals.length / 2), variablePair],
    ["clauses", logic.clauses.length, clauseRow],
  ]) {
    const changed = (indices) => {
      [listed[id], shown] = [indices, []];
      viewer.changed();
    };
    paged(id, count, (index) => make(viewer, index), changed);
  }
  byId("variables-panel").hidden = byId("formula-panel").hidden = false;
  byId("variables-note").textContent = "Point at a literal or a clause to see its path.";
  byId("formula-note").textContent = `A clause lights up when its pig dies. ${SOURCES[logic.source]}`;

  viewer.onFrame(() => {
    const { moment, pointed, lost, game, wishes } = viewer;
    const state = [game, moment.index, viewer.pigsLeft, pointed, lost, wishes];
    if (state.every((part, index) => part === shown[index])) return;
    shown = state;
    const { chosen } = viewer;
    const planned = new Set(wishes ?? game.turns.map(({ well }) => well));
    for (const [place, button] of byId("variables").querySelectorAll("button").entries()) {
      const literal = 2 * listed.variables[0] + place;
      button.setAttribute("aria-pressed", planned.has(literal));
      button.classList.toggle("pointed", pointed.literals.has(literal));
    }
    for (const [position, row] of [...byId("clauses").children].entries()) {
      const index = listed.clauses[position];
      const { pig, literals, text } = logic.clauses[index];
      const dead = moment.gone.has(pig);
      row.className = `${dead ? "dead" : lost ? "survives" : ""} ${pointed.clause === index ? "pointed" : ""}`;
      row.setAttribute("aria-label", `${text}: its pig ${dead ? "is dead" : "lives"}`);
      for (const [place, span] of [...row.children].entries()) {
        span.classList.toggle("chosen", chosen.has(literals[place]));
        span.classList.toggle(
          "pointed",
          pointed.clause === undefined && pointed.literals.has(literals[place]),
        );
      }
    }
    const lit = logic.clauses.filter(({ pig }) => moment.gone.has(pig)).length;
    say(byId("tally"), `${figure(lit)} of ${figure(logic.clauses.length)} lit`);
  });
}
