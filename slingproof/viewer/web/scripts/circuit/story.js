// A circuit's game in words. All of it comes from where the recorded birds went and where the sliders lie.

import { clauseNumbers, listed } from "../formula/values.js";

const MOST_GATES_NAMED = 3; // of one gadget

export const literalName = ({ names }, literal) => `${literal & 1 ? "¬" : ""}${names[literal >> 1]}`;

const valueText = ({ names }, literal) => `${names[literal >> 1]} ${literal & 1 ? "false" : "true"}`;

const gateName = ({ role, group }, home) => `“${role}”${group && group !== home ? ` of ${group}` : ""}`;

/** The literals that a bird makes true as it goes through a gate. */
export const literalsSet = ({ sites }, { site, input, output }) =>
  [input, output].map((port) => sites[site].sets[port]).filter((literal) => literal !== undefined);

const isDoor = ({ role }) => role.startsWith("door to ");

/** Whether the bird got through the Finish gadget, which it does only once every clause has been passed. */
export const endsRound = ({ sites }, { visits }) =>
  visits.some(({ site, output }) => sites[site].role === "all passed" && output === "T2");

/** A bird's own gadget has its gates named. Those that it opens in a formula's next gadget are the way in. */
function gateList({ quantifiers }, gates, home, opened) {
  const [phrases, doors] = [[], []];
  for (const [group, own] of Map.groupBy(gates, ({ group }) => group)) {
    const of = group && group !== home ? ` of ${group}` : "";
    if (own.every(isDoor)) doors.push(Number(group.slice("clause ".length)) - 1);
    else if (of && opened && quantifiers.length && /^[∃∀]/.test(group)) phrases.push(`the way into ${group}`);
    else if (own.length > MOST_GATES_NAMED || (of && own.length > 1))
      phrases.push(`${own.length} gates${of}`);
    else phrases.push(...own.map(({ role }) => `“${role}”${of}`));
  }
  return listed([...phrases, ...(doors.length ? [`the doors of ${clauseNumbers(doors)}`] : [])]);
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
  if (shut) return `${gateName(sites[shut.site], home)} is closed, and turns it aside`;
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
    moved(true).length && `opens ${gateList(circuit, moved(true), home, true)}`,
    moved(false).length && `closes ${gateList(circuit, moved(false), home, false)}`,
    events.some(([, kind]) => kind === "died") && "kills the pig",
  ].filter(Boolean);
  const way = visits.find(({ site, output }) => sites[site].holds !== null && output === "T2");
  if (deeds.length && way && home?.startsWith("clause"))
    deeds.unshift(`gets through, as ${literalName(circuit, sites[way.site].holds)} is true`);
  if (endsRound(circuit, { visits })) deeds.unshift("ends the round");
  else if (deeds.length && entrance?.label === "next cycle") deeds.unshift("comes too early");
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
      ? `the bird misses every entrance, ${what ? `yet it ${what}` : "so nothing happens"}.`
      : `this bird, not filmed, ${what || "does nothing"}.`;
  const bird = `the bird into “${entrance.label}”${home?.startsWith("clause") ? ` of ${home}` : ""}`;
  if (!what) return `${bird} does nothing: ${whyNothing(circuit, visits, home)}.`;
  return `${bird} ${deeds.length ? "" : "falls on; "}${what}.`;
}

/** What happens at one gate, which is now `open` or not. */
export function stepOf(circuit, turn, visit, open) {
  const site = circuit.sites[visit.site];
  const change = turn.changes.find(([each]) => each === visit.site);
  const name = gateName(site);
  if (site.kind === "entrance") return `The bird drops into the entrance ${name}.`;
  if (site.kind === "pig") return "The bird reaches the pig.";
  if (site.kind === "random") return `At ${name}, chance ${draw(circuit, visit)}.`;
  if (visit.output === null) return `The bird stays in ${name}.`;
  if (visit.input === "T1" && visit.output === "T3") return `${name} is closed, and turns the bird aside.`;
  if (visit.input === "T1")
    return `${name} is open, and lets the bird through${change ? "; it closes behind it" : ""}.`;
  if (change) return `The bird ${change[1] ? "opens" : "closes"} ${name}.`;
  return `The bird passes ${name}, which stays ${open ? "open" : "closed"}.`;
}
