// A circuit's game in words. All of it comes from where the recorded birds went and where the sliders lie.

import { listed } from "../formula/values.js";

const MOST_GATES_NAMED = 3; // of one gadget

export const literalName = ({ names }, literal) => `${literal & 1 ? "¬" : ""}${names[literal >> 1]}`;

const valueText = ({ names }, literal) => `${names[literal >> 1]} ${literal & 1 ? "false" : "true"}`;

const gateName = ({ role, group }, home) => `“${role}”${group && group !== home ? ` of ${group}` : ""}`;

/** The literals that a bird makes true as it goes through a gate. */
export const literalsSet = ({ sites }, { site, input, output }) =>
  [input, output].map((port) => sites[site].sets[port]).filter((literal) => literal !== undefined);

function gateList(gates, home) {
  const phrases = [...Map.groupBy(gates, ({ group }) => group)].map(([group, own]) => {
    const of = group && group !== home ? ` of ${group}` : "";
    return own.length > MOST_GATES_NAMED || (of && own.length > 1)
      ? `${own.length} gates${of}`
      : `${listed(own.map(({ role }) => `“${role}”`))}${of}`;
  });
  return listed(phrases);
}

const deedList = (deeds) =>
  deeds.length > 1 ? `${deeds.slice(0, -1).join(", ")}, and ${deeds.at(-1)}` : deeds[0];

function draw(circuit, visit) {
  const literal = literalsSet(circuit, visit).at(-1);
  if (literal !== undefined) return `draws ${valueText(circuit, literal)}`;
  return { L2: "sends it left", R2: "sends it right" }[visit.output] ?? "leaves it on the point";
}

function whyNothing({ sites }, visits, home) {
  const shut = visits.findLast(({ input, output }) => input === "T1" && output === "T3");
  if (shut) return `${gateName(sites[shut.site], home)} is closed, so the bird is turned aside`;
  return visits.length > 1 ? "its gates already lie as it would leave them" : "its tunnel has no gate";
}

/** One sentence: the entrance, what chance drew, the values that were set, and what opened and closed. */
export function storyOf(circuit, turn) {
  turn.story ??= tell(circuit, turn);
  return turn.story;
}

function tell(circuit, { visits, changes, events, whole, redrawn }) {
  const { sites } = circuit;
  const entrance = sites[visits[0]?.site];
  const home = entrance?.group;
  const coins = visits.filter(({ site }) => sites[site].kind === "random");
  const setBy = (some) =>
    new Map(some.flatMap((visit) => literalsSet(circuit, visit)).map((each) => [each >> 1, each]));
  const drawn = setBy(coins.length ? visits.slice(visits.indexOf(coins[0])) : []);
  const set = [...setBy(visits)].filter(([variable]) => !drawn.has(variable));
  // A gate that only holds a literal's value is told as that value.
  const told = ({ holds, group }) =>
    holds !== null && !group.startsWith("∀") && setBy(visits).has(holds >> 1);
  const moved = (open) =>
    changes.filter(([site, now]) => now === open && !told(sites[site])).map(([site]) => sites[site]);
  const deeds = [
    set.length && `makes ${listed(set.map(([, literal]) => valueText(circuit, literal)))}`,
    moved(true).length && `opens ${gateList(moved(true), home)}`,
    moved(false).length && `closes ${gateList(moved(false), home)}`,
    events.some(([, kind]) => kind === "died") && "kills the pig",
  ].filter(Boolean);
  const draws = [...drawn.values()].map((literal) => valueText(circuit, literal));
  const ways = coins.map((visit) => draw(circuit, visit)).join(", then ");
  const chance = coins.length && `chance ${draws.length ? `draws ${listed(draws)}` : ways}`;
  const parts = [
    deeds.length && deedList(deeds),
    chance && `${chance}${redrawn ? " (with other noise)" : ""}`,
  ];
  const what = parts.filter(Boolean).join("; ");
  if (!entrance)
    return whole
      ? "the bird misses every entrance, so nothing happens."
      : `this bird, not filmed, ${what || "does nothing"}.`;
  const bird = `the bird into “${entrance.label}”${home ? ` (${home})` : ""}`;
  if (!what) return `${bird} does nothing: ${whyNothing(circuit, visits, home)}.`;
  return `${bird} ${deeds.length ? "" : "falls on; "}${what}.`;
}

/** What happens at one gate. */
export function stepOf(circuit, turn, visit) {
  const site = circuit.sites[visit.site];
  const changed = turn.changes.some(([each]) => each === visit.site);
  const name = gateName(site);
  if (site.kind === "entrance") return `The bird drops into the entrance ${name}.`;
  if (site.kind === "pig") return "The bird reaches the pig.";
  if (site.kind === "random") return `At ${name}, chance ${draw(circuit, visit)}.`;
  if (visit.output === null) return `The bird stays in ${name}.`;
  if (visit.input === "T1" && visit.output === "T3") return `${name} is closed, and turns the bird aside.`;
  if (visit.input === "T1")
    return `${name} is open, and lets the bird through${changed ? "; it closes behind it" : ""}.`;
  const [verb, state] = visit.input === "L1" ? ["opens", "open"] : ["closes", "closed"];
  return changed ? `The bird ${verb} ${name}.` : `The bird passes ${name}, which is ${state} already.`;
}
