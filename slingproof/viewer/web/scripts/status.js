// The game in words: its outcome so far, the shot under way, and what has happened.

import { storyOf } from "./circuit/story.js";
import { byId, counted, element, figure, say } from "./dom.js";
import { falseClauses, userFormulaIs } from "./formula/values.js";

const MOST_EVENTS = 200;
const DEEDS = {
  launch: "is launched",
  broke: "breaks",
  died: "dies",
  left: "leaves the level",
  vanished: "is spent",
  tapped: "is tapped",
  exploded: "explodes",
};

/** In a refuted level, how the game's end is at odds with the user's formula, if it is. */
function fault(viewer) {
  const { verdict, show, game, given } = viewer;
  if (!show.refuted || (verdict !== "won" && verdict !== "lost")) return "";
  const truth = show.comparison && userFormulaIs(show.comparison, viewer.values);
  if (verdict === "won" && truth === false) return "Won, but your formula is false";
  if (verdict === "lost" && truth === true) return "Lost, but your formula is true";
  return verdict === "won" && game.last === given ? "Won, but the level is wrong" : "";
}

function outcome(viewer) {
  const { verdict, pigsLeft, level, game } = viewer;
  const left = `${counted(pigsLeft, "pig")} left`;
  const shots = counted(game.turns.length - 1, "shot");
  if (verdict === "unplayed") return "Not played";
  if (verdict === "unfilmed") {
    const { length } = falseClauses(viewer.logic, viewer.values);
    return `${length ? counted(length, "clause") : "No clause"} false`;
  }
  if (verdict === "unknown") return "Unknown: the level never comes to rest";
  if (!level.pigs.length) return "No pigs";
  if (verdict === "won") return `Won: every pig died, in ${shots}`;
  if (verdict === "lost") return `Lost: ${left} after ${shots}`;
  if (verdict === "cut") return `The recording ends here, with ${left}`;
  return `${figure(pigsLeft)} of ${counted(level.pigs.length, "pig")} left`;
}

function caption(viewer) {
  const { moment, logic, circuit, pointed } = viewer;
  const { index, turn } = moment;
  if (pointed.unrecorded && !viewer.pinned) return "A path that was not recorded is shown by its ends.";
  if (!turn.shot) return "";
  if (circuit) return `Shot ${index}: ${storyOf(circuit, turn)}`;
  const aim =
    logic?.literals[turn.well]?.name ?? `${turn.shot.angle.toFixed(1)}°, ${turn.shot.speed.toFixed(1)} m/s`;
  const tap = turn.events.find(([, kind]) => kind === "tapped");
  const bird =
    turn.bird === "red" ? "" : `, ${turn.bird} bird${tap ? `, tapped at ${tap[0].toFixed(2)} s` : ""}`;
  const notes = [
    turn.spent &&
      `. Nothing happens: ${logic.literals[turn.well & ~1].name} has its value, and its one ball is spent.`,
    logic && turn.well === null && ". The bird ends in no well.",
    !turn.whole && " (not filmed to its end)",
  ];
  return `Shot ${index}: ${aim}${bird}${notes.filter(Boolean).join("")}`;
}

function introduction({ logic, circuit, live, game, wishes, unfilmed }) {
  if (live && logic)
    return "A pair of wells is a variable, and a pig is a clause. Click a well, or drag the bird.";
  if (live) return `Drag the bird back and let go${circuit ? ", or click an entrance" : ""}.`;
  if (unfilmed) return "These values have no film here. The labels show what logic says.";
  if (wishes) return "";
  if (logic) return "Each pair of wells is a variable, and each pig is a clause.";
  if (circuit && game.turns.length === 1)
    return `This page has no shots. ${circuit.endings.length ? "Choose what chance draws, to watch a game." : "Tour explains the gates."}`;
  if (circuit)
    return "Each bird falls through gates, and opens or closes them. Only one way leads to the pig.";
  return game.turns.length > 1 ? "" : "This page has no shots. It shows the level left to itself.";
}

export function connectStatus(viewer) {
  const filmed = viewer.game.turns.length - 1;
  const { game } = viewer.level;
  if (game) byId("recording-note").append(` It follows the rules of the game “${game}”.`);
  if (viewer.game.last.atRest && filmed < viewer.show.shots) {
    const part = `This page holds ${figure(filmed)} of the game’s ${counted(viewer.show.shots, "shot")}.`;
    const more = "“slingproof view” shows all but the longest games, and “slingproof replay” plays any.";
    byId("notices").prepend(element("p", { id: "cut-note" }, element("strong", {}, part), ` ${more}`));
  }

  viewer.onFrame(() => {
    const { verdict, pigsLeft, message } = viewer;
    const [odd, said] = [fault(viewer), caption(viewer)];
    const byLogic = verdict === "unfilmed" || (viewer.game.last.joined && viewer.moment.over);
    say(byId("outcome"), `${odd || outcome(viewer)}${byLogic ? ", by logic" : ""}`);
    Object.assign(byId("outcome").dataset, { verdict, pigsLeft, fault: Boolean(odd) });
    say(byId("caption"), said);
    say(byId("advice"), message?.text ?? (said ? "" : introduction(viewer)));
    byId("advice").classList.toggle("bad", Boolean(message?.bad));
  });
  if (!viewer.logic && !viewer.circuit) connectEvents(viewer);
}

function connectEvents(viewer) {
  let [listed, rows] = [null, []];
  viewer.onFrame(() => {
    if (listed !== viewer.game) {
      listed = viewer.game;
      rows = listed.events.slice(0, MOST_EVENTS).map(({ time, kind, body }) => {
        const when = element("time", {}, `${time.toFixed(1)} s`);
        const onclick = () => viewer.seek(time);
        return element("button", { type: "button", onclick }, when, `${body} ${DEEDS[kind] ?? kind}`);
      });
      byId("events").replaceChildren(...rows.map((row) => element("li", {}, row)));
      byId("events-panel").hidden = !rows.length;
    }
    for (const [index, row] of rows.entries())
      row.classList.toggle("past", listed.events[index].time <= viewer.time);
  });
}
