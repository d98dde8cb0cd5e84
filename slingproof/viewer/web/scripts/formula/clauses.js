// The list of clauses, with its search. For a refuted level, the user's own clause stands beside each.

import { byId, element, figure, say } from "../dom.js";
import { clauseStates, falseClauses, truthOf } from "./values.js";

const ROOMY = { variables: 6, clauses: 8 };
const ON_SCREEN = 16; // clauses; so few keep their places as values are chosen
const PAGE = { variables: 250, clauses: 1100 }; // listed at once
const SEARCH_FROM = 9; // clauses
const STATES = { dead: "its pig is dead", holds: "true by logic", fails: "false by logic" };

export function pointing(viewer, node, target, outer = null) {
  node.addEventListener("pointerenter", ({ pointerType }) => pointerType === "touch" || viewer.point(target));
  node.addEventListener("pointerleave", ({ pointerType }) =>
    viewer.point(pointerType === "touch" ? null : outer),
  );
  node.addEventListener("focus", () => viewer.point(target));
  node.addEventListener("blur", () => viewer.point(null));
  return node;
}

/** A list that shows `make(item)` for each item; a long one by pages, between which a menu chooses. */
export class PagedList {
  constructor(id, make, changed) {
    Object.assign(this, { id, make, changed, size: PAGE[id] });
    this.menu = element("select", { id: `${id}-page`, ariaLabel: `The ${id} that are listed` });
    this.menu.addEventListener("change", () => this.turnTo(Number(this.menu.value)));
    byId(id).before(this.menu);
  }

  fill(items) {
    const { size, menu } = this;
    if (!this.items) byId(this.id).classList.toggle("dense", items.length > ROOMY[this.id]);
    this.items = items;
    menu.hidden = items.length <= size;
    menu.replaceChildren();
    for (let value = 0; value < items.length; value += size) {
      const range = `${figure(value + 1)} to ${figure(Math.min(value + size, items.length))}`;
      menu.append(element("option", { value }, `${range} of ${figure(items.length)}`));
    }
    this.turnTo(0);
  }

  turnTo(first) {
    this.menu.value = first;
    this.shown = this.items.slice(first, first + this.size);
    byId(this.id).replaceChildren(...this.shown.map(this.make));
    this.changed();
  }

  reveal(item) {
    const place = this.items.indexOf(item);
    if (place >= 0 && !this.shown.includes(item)) this.turnTo(place - (place % this.size));
    return byId(this.id).children[this.shown.indexOf(item)];
  }
}

function spelt(viewer, literals, nameOf, others, clause) {
  const spans = literals.map((literal) => {
    const span = element("span", { className: "literal" }, nameOf(literal));
    span.dataset.literal = literal;
    span.classList.toggle("differs", Boolean(others) && !others.includes(literal));
    return pointing(viewer, span, { literal }, { clause });
  });
  return spans.length ? spans.flatMap((span, index) => (index ? [" ∨ ", span] : [span])) : ["⊥"];
}

const userName = ({ names }, literal) => `${literal & 1 ? "¬" : ""}${names[literal >> 1]}`;

function differs({ logic, show: { comparison } }, index) {
  const [own, theirs] = [logic.clauses[index].literals, comparison.clauses[comparison.partners[index]]];
  return !theirs || new Set([...own, ...theirs]).size * 2 !== new Set(own).size + new Set(theirs).size;
}

function clauseRow(viewer, clause, place) {
  const { logic, level, show, conflict } = viewer;
  const { comparison } = show;
  const { literals, pig } = logic.clauses[clause];
  const theirs = comparison?.clauses[comparison.partners[clause]];
  const words = spelt(viewer, literals, (literal) => logic.literals[literal].name, theirs, clause);
  const row = element("li", { tabIndex: place ? -1 : 0 }, element("span", { className: "own" }, ...words));
  row.dataset.number = clause + 1;
  row.classList.toggle("conflict", conflict.has(clause));
  if (comparison) {
    const nameOf = (literal) => userName(comparison, literal);
    const yours = theirs ? spelt(viewer, theirs, nameOf, literals, clause) : ["none"];
    row.append(element("span", { className: "yours" }, ...yours));
    row.classList.toggle("differs", differs(viewer, clause));
    row.classList.toggle("blamed", level.bodies[pig]?.id === comparison.pig);
  }
  const choose = () => viewer.showClause(viewer.pinned?.clause === clause ? null : clause);
  row.addEventListener("click", choose);
  row.addEventListener("keydown", (event) => {
    const next = { ArrowDown: row.nextSibling, ArrowUp: row.previousSibling }[event.key];
    if (event.key === "Enter") choose();
    if (!next) return;
    event.preventDefault();
    [row.tabIndex, next.tabIndex] = [-1, 0];
    next.focus();
  });
  return pointing(viewer, row, { clause });
}

/** A number finds that clause. Names find the clauses with all of them: `x` of either sign, `~x` or `+x` of one. */
function found({ logic }, all, text) {
  const words = text.split(/[\s,|∨()]+/).filter(Boolean);
  const fits = (index, word) =>
    word === `${index + 1}` ||
    logic.clauses[index].literals.some((literal) => {
      const { name } = logic.literals[literal];
      return [name, name.replace(/^¬/, ""), `+${name}`].includes(word.replace(/^[~!-]/, "¬"));
    });
  return all.filter((index) => words.every((word) => fits(index, word)));
}

function listPigless(viewer) {
  const { comparison } = viewer.show;
  const paired = new Set(comparison.partners);
  const alone = comparison.clauses.filter((_, index) => !paired.has(index)).slice(0, PAGE.clauses);
  const rows = alone.map((literals) => {
    const text = literals.map((literal) => userName(comparison, literal)).join(" ∨ ") || "⊥";
    const cells = [
      element("span", { className: "own" }, "no pig"),
      element("span", { className: "yours" }, text),
    ];
    return element("li", { className: "differs" }, ...cells);
  });
  byId("pigless").append(...rows);
  byId("viewer").classList.add("compared");
  say(byId("formula-title"), "The level’s clauses");
}

/** Returns the list, and a function that brings its rows up to date. */
export function connectClauses(viewer, changed) {
  const { logic, show, conflict } = viewer;
  const { comparison } = show;
  const stands = (index) => (comparison ? differs(viewer, index) : conflict.has(index));
  const all = [...logic.clauses.keys()];
  if (all.length > ROOMY.clauses || comparison) all.sort((a, b) => stands(b) - stands(a)); // what matters comes first
  const list = new PagedList("clauses", (clause, place) => clauseRow(viewer, clause, place), changed);
  list.fill(all);
  if (comparison) listPigless(viewer);

  const search = byId("search");
  search.hidden = all.length < SEARCH_FROM;
  let wishes; // whose false clauses head a long list
  const refill = () => {
    const failed = new Set(wishes && falseClauses(logic, wishes));
    list.fill(found(viewer, all, search.value).sort((a, b) => failed.has(b) - failed.has(a)));
    byId("no-clause").hidden = list.items.length > 0;
  };
  search.addEventListener("input", refill);
  search.addEventListener("keydown", ({ key }) => {
    if (key === "Enter" && list.items.length) viewer.showClause(list.items[0]);
  });

  const update = () => {
    if (all.length > ON_SCREEN && wishes !== viewer.wishes) {
      wishes = viewer.wishes;
      refill();
    }
    const { chosen, pointed, values, moment } = viewer;
    const stateOf = clauseStates(viewer);
    for (const [place, row] of [...byId("clauses").children].entries()) {
      const [index, state] = [list.shown[place], stateOf(list.shown[place])];
      for (const name of ["dead", "survives", "holds", "fails"]) row.classList.toggle(name, state === name);
      row.classList.toggle("pointed", pointed.clause === index);
      const marked = conflict.has(index) ? ", in the conflict" : "";
      row.ariaLabel = `Clause ${index + 1}, ${logic.clauses[index].text}${marked}: ${STATES[state] ?? "its pig lives"}`;
      for (const span of row.querySelectorAll(".literal")) {
        const literal = Number(span.dataset.literal);
        span.classList.toggle("chosen", chosen.has(literal));
        span.classList.toggle("pointed", pointed.clause === undefined && pointed.literals.has(literal));
      }
      const theirs = comparison?.matched && comparison.clauses[comparison.partners[index]];
      if (theirs)
        row.lastChild.dataset.truth = moment.over && !viewer.touring ? truthOf(theirs, values) : null;
    }
  };
  return { list, update };
}
