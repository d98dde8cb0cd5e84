// The steps of a circuit's tour: an entrance, each kind of gate, and the gadgets that spell its formula.
// Where the page has a film of a bird at such a gate, the step plays it.

import { counted } from "../dom.js";
import { gateBox, topOf } from "./circuit.js";
import { literalName } from "./story.js";

const SLOW = 0.22;

export function circuitTour(viewer) {
  const { circuit, reel, level } = viewer;
  const { sites, quantifiers, names } = circuit;

  /** A step at a site of this sort, for choice one where a recorded bird does what the text tells. */
  function step(title, isSort, isTelling, text) {
    const tells = (turn) => (visit) =>
      isSort(sites[visit.site]) &&
      isTelling(
        visit,
        turn.changes.some(([site]) => site === visit.site),
      );
    const turn = [...reel.turns.values()].find((each) => each.visits.some(tells(each)));
    const visit = turn?.visits.find(tells(turn));
    const site = visit ? sites[visit.site] : sites.find(isSort);
    const isEntrance = site?.kind === "entrance";
    return (
      site && {
        title,
        text: text(site),
        turn,
        box: isEntrance ? topOf(viewer) : gateBox(site),
        times: visit && [isEntrance ? 0 : visit.start, visit.end - 0.002],
        speed: SLOW,
        entered: () => viewer.revealSite(site),
      }
    );
  }
  const ofKind = (wanted) => (site) => site.kind === wanted;
  const passes = ({ output }) => output === "T2";
  const variable = ({ sets }) => names[Object.values(sets)[0] >> 1];
  const hasChance = sites.some(ofKind("random"));

  const steps = [
    step(
      "An entrance",
      ofKind("entrance"),
      () => true,
      () =>
        "Each funnel along the top is an entrance, and choosing one is your whole move. The bird then falls down a tunnel, through a few gates. The diagram lists the entrances (▼) and the gates.",
    ),
    step(
      "A selector",
      ofKind("selector"),
      ({ input }, changed) => input !== "T1" && changed,
      () =>
        "This gate remembers one bit. A bird from the left pushes its slider open, and one from the right pushes it closed. A bird from above gets through only while it is open.",
    ),
    step(
      "A one-pass gate",
      ofKind("aut"),
      passes,
      () =>
        "A bird from the left opens this gate. The next bird from above gets through, and throws it shut again. That is how a move is allowed just once.",
    ),
    step(
      "A coin",
      ofKind("random"),
      ({ output }) => output !== null,
      (site) =>
        `The bird drops on a point, and chance sends it left or right.${"T1" in site.sets ? ` Left makes ${variable(site)} true, and right leaves it false. To be sure of a win, you need an answer to both.` : ""}`,
    ),
    step(
      "Your variable",
      ({ group, sets }) => group.startsWith("∃") && "L2" in sets,
      ({ input }) => input === "L1",
      (site) =>
        `You choose ${variable(site)} by firing into “${variable(site)} true” or “${variable(site)} false”. That bird shuts the other way, and falls on to open the gates of its literal in the clauses. A second bird, into “go on”, opens the next gadget.`,
    ),
    step(
      "A clause",
      ({ group, holds }) => group.startsWith("clause") && holds !== null,
      passes,
      ({ group, holds }) =>
        `This gate of ${group} is open while ${literalName(circuit, holds)} is true. Each literal has such a gate, and a bird must get through one of them to open the next gadget. So only a true clause can be passed.`,
    ),
    step(
      "For all",
      ({ group, sets }) => group.startsWith("∀") && !hasChance && "L2" in sets,
      ({ input }) => input === "L1",
      (site) =>
        `${variable(site)} is true at first. Once every clause is passed, this gadget makes it false, and the clauses must be passed again. With ${counted(quantifiers.filter((each) => each === "∀").length, "such variable")}, that takes ${2 ** quantifiers.filter((each) => each === "∀").length} rounds.`,
    ),
    {
      title: "The whole level",
      text: `It has ${counted(sites.filter(({ kind }) => kind !== "entrance" && kind !== "pig").length, "gate")} and ${counted(level.birdCount, "bird")}. ${quantifiers.length ? `The idea is that you can ${hasChance ? "be sure to " : ""}reach the pig exactly when the formula is true.` : "A bird reaches the pig only if the gates on its way are open."}`,
      entered: () => viewer.pointSite(null),
    },
  ];
  return steps.filter(Boolean);
}
