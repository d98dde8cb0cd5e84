// The logic of the page's clauses. A literal is twice its variable's place, and one more if it is negated.

import { figure } from "../dom.js";

const MOST_NAMED = 6;

/** For each variable, the first of these literals that is about it, or null. */
export function valuesOf(logic, literals) {
  const values = Array(Math.ceil(logic.literals.length / 2)).fill(null);
  for (const literal of literals) if (literal !== null) values[literal >> 1] ??= literal;
  return values;
}

/** True, false, or null while a variable that matters has no value. */
export function truthOf(literals, values) {
  if (literals.some((literal) => values[literal >> 1] === literal)) return true;
  return literals.some((literal) => values[literal >> 1] === null) ? null : false;
}

export const falseClauses = ({ clauses }, values) =>
  [...clauses.keys()].filter((index) => truthOf(clauses[index].literals, values) === false);

export function userFormulaIs({ clauses, matched }, values) {
  const truths = matched ? clauses.map((literals) => truthOf(literals, values)) : [null];
  return truths.includes(false) ? false : truths.includes(null) ? null : true;
}

/** A clause without a pig of its own is about every pig. */
export const isDead = ({ pig }, moment) => (pig === null ? !moment.pigsLeft : moment.gone.has(pig));

/** For a clause's index: `dead` or `survives` by the recording, or without one `holds` or `fails` by logic. */
export function clauseStates({ logic, moment, lost, unfilmed, wishes }) {
  return (index) => {
    const clause = logic.clauses[index];
    if (unfilmed) return { true: "holds", false: "fails", null: "" }[truthOf(clause.literals, wishes)];
    return isDead(clause, moment) ? "dead" : lost ? "survives" : "";
  };
}

export const listed = (words) => new Intl.ListFormat("en-GB").format(words);

/** As in “clause 3” and “clauses 1, 2 and 4”. */
export function clauseNumbers(indices) {
  const numbers = indices.slice(0, MOST_NAMED).map((index) => `${index + 1}`);
  if (indices.length > MOST_NAMED) numbers.push(`${figure(indices.length - MOST_NAMED)} more`);
  return `clause${indices.length === 1 ? "" : "s"} ${listed(numbers)}`;
}
