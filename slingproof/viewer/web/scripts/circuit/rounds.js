// A circuit's formula with its present values and round, and the choice of its universal variables' values.

import { byId, element, say } from "../dom.js";
import { listed, truthOf } from "../formula/values.js";
import { endsRound, literalName, literalsSet } from "./story.js";

/** For each variable, the literal that its gates hold before any shot. In `abps` none has been chosen yet. */
function firstValues({ circuit, level }) {
  const values = circuit.names.map(() => null);
  const isGame = !circuit.quantifiers.length;
  if (!isGame && circuit.sites.some(({ kind }) => kind === "random")) return values;
  for (const { holds, key, threshold } of circuit.sites) {
    if (holds === null || key === null) continue;
    if (level.bodies[key].x > threshold) values[holds >> 1] = holds;
    else if (isGame) values[holds >> 1] = holds ^ 1;
  }
  return values;
}

function valuesAfter(viewer, turns, local = Number.POSITIVE_INFINITY) {
  const values = firstValues(viewer);
  for (const turn of turns) {
    for (const visit of turn.visits.filter(({ end }) => turn !== turns.at(-1) || end <= local + 0.01)) {
      for (const literal of literalsSet(viewer.circuit, visit)) values[literal >> 1] = literal;
    }
  }
  return values;
}

const branchOf = (last) => (last ? [...branchOf(last.parent), last] : []);

/** The rounds of a game: the shot with which each starts, and the values with which it ends. */
function roundsOf(viewer, turns) {
  const ends = [...turns.keys()].filter((index) => endsRound(viewer.circuit, turns[index]));
  // The shots after the last cycle only carry the count up to the pig, unless they set values again.
  const setsValues = ({ visits }) => visits.some((visit) => literalsSet(viewer.circuit, visit).length);
  if (!ends.length || turns.slice(ends.at(-1)).some(setsValues)) ends.push(turns.length - 1);
  return ends.map((end, place) => ({
    first: place ? ends[place - 1] + 1 : 0,
    values: valuesAfter(viewer, turns.slice(0, end + 1)),
  }));
}

function listFormula({ circuit }) {
  const spans = [];
  const rows = circuit.clauses.map(([group, literals]) => {
    const isClause = group.startsWith("clause");
    const words = literals.flatMap((literal, place) => {
      spans.push([literal, element("span", { className: "literal" }, literalName(circuit, literal))]);
      return [...(place ? [isClause ? " ∨ " : " ∧ "] : []), spans.at(-1)[1]];
    });
    const row = element("li", { title: group }, element("span", { className: "own" }, ...words));
    row.dataset.number = isClause ? group.slice("clause ".length) : group.split("'")[0];
    return { row, literals, isClause };
  });
  byId("matrix").append(...rows.map(({ row }) => row));
  return (values) => {
    for (const [literal, span] of spans) span.classList.toggle("chosen", values[literal >> 1] === literal);
    for (const { row, literals, isClause } of rows) {
      const denied = truthOf(
        literals.map((literal) => literal ^ 1),
        values,
      ); // a term is true unless this is
      const truth = isClause ? truthOf(literals, values) : denied === null ? null : !denied;
      row.className = { true: "holds", false: "fails", null: "" }[truth];
    }
  };
}

/** Goes to the round, or to the game, in which the universal variables have these values. */
function goTo(viewer, wanted, hasChance) {
  const { circuit, reel, game } = viewer;
  const games = hasChance
    ? [game.last, viewer.given, ...circuit.endings.map((index) => reel.turns.get(index))]
    : [game.last];
  const names = listed(wanted.map((literal) => literalName(circuit, literal)));
  for (const last of games) {
    const turns = branchOf(last);
    const round = roundsOf(viewer, turns).find(({ values }) =>
      wanted.every((each) => values[each >> 1] === each),
    );
    if (!round) continue;
    const parting = turns.findIndex((turn, index) => turn !== game.turns[index]);
    viewer.load(last, 0);
    viewer.stopAt(viewer.game.starts[hasChance ? Math.max(parting, 0) : round.first]);
    return viewer.tell(
      hasChance ? `In this game, chance draws ${names}.` : `Here begins the round with ${names}.`,
    );
  }
  viewer.tell(
    `${hasChance ? "No game on this page" : "No round of this game"} has ${names}${viewer.live ? " yet" : ""}.`,
  );
}

export function connectRounds(viewer) {
  const { names, quantifiers, sites } = viewer.circuit;
  if (!names.length) return;
  const hasChance = sites.some(({ kind }) => kind === "random");
  const universal = [...names.keys()].filter((variable) => quantifiers[variable] === "∀");
  const total = 2 ** universal.length; // rounds, if none is played twice
  const showFormula = listFormula(viewer);
  const cells = names.map((name, variable) => {
    const cell = element(
      "span",
      {},
      element("b", {}, `${quantifiers[variable] ?? ""}${name}`),
      element("span"),
    );
    return byId("prefix").appendChild(cell);
  });
  let [rounds, counted, round] = [[], null, 0];

  const buttons = universal.flatMap((variable) => {
    const pair = [2 * variable, 2 * variable + 1].map((literal) => {
      const onclick = () => {
        const others = universal.map((each) => (each === variable ? literal : rounds[round].values[each]));
        viewer.endTour();
        if (hasChance && viewer.live) return viewer.wishDraw(literal);
        goTo(
          viewer,
          others.filter((each) => each !== null),
          hasChance,
        );
      };
      return [literal, element("button", { type: "button", onclick }, literalName(viewer.circuit, literal))];
    });
    byId("universals").append(
      element("span", { className: "variable" }, ...pair.map(([, button]) => button)),
    );
    return pair;
  });
  byId("problem-panel").hidden = false;
  byId("universals-panel").hidden = !universal.length;
  const how = hasChance
    ? "Chance draws them. Choose them yourself, and the shot is simulated with noise that gives them."
    : "The player must pass every clause once for each of their values. Choose some, to go to that round.";
  say(byId("universals-note"), how);

  viewer.onFrame(() => {
    const { game, moment } = viewer;
    if (counted !== game) [rounds, counted] = [roundsOf(viewer, game.turns), game];
    round = rounds.findLastIndex(({ first }) => first <= moment.index);
    const values = valuesAfter(viewer, game.turns.slice(0, moment.index + 1), moment.local);
    for (const [variable, cell] of cells.entries()) {
      const value = values[variable] === null ? "?" : values[variable] & 1 ? "false" : "true";
      say(cell.lastChild, value);
      cell.className = value;
    }
    showFormula(values);
    say(
      byId("round"),
      universal.length && !hasChance ? `round ${round + 1}${round < total ? ` of ${total}` : ""}` : "",
    );
    for (const [literal, button] of buttons) {
      const value = rounds[round].values[literal >> 1] ?? viewer.draws?.get(literal >> 1);
      button.ariaPressed = value === literal;
    }
  });
}
