// The game in words: its outcome so far, the shot under way, and what has happened.

import { entranceOf } from "./circuit.js";
import { byId, counted, element, figure, say } from "./dom.js";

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

function outcome({ verdict, pigsLeft, level, game }) {
  const left = `${counted(pigsLeft, "pig")} left`;
  const shots = counted(game.turns.length - 1, "shot");
  if (verdict === "unplayed") return "Not played";
  if (verdict === "unknown") return "Unknown: the level never comes to rest";
  if (!level.pigs.length) return "No pigs";
  if (verdict === "won") return `Won: every pig died, in ${shots}`;
  if (verdict === "lost") return `Lost: ${left} after ${shots}`;
  if (verdict === "cut") return `The recording ends here, with ${left}`;
  return `${figure(pigsLeft)} of ${counted(level.pigs.length, "pig")} left`;
}

function caption({ moment: { index, turn }, logic, pointed, show }) {
  if (pointed.unrecorded) return "A path that was not recorded is shown by its ends";
  if (!turn.shot) return "";
  const entrance = entranceOf(show.circuit, turn);
  const aim =
    (entrance && [entrance.group, entrance.label].filter(Boolean).join(" · ")) ??
    logic?.literals[turn.well]?.name ??
    `${turn.shot.angle.toFixed(1)}°, ${turn.shot.speed.toFixed(1)} m/s`;
  const tap = turn.events.find(([, kind]) => kind === "tapped");
  const bird =
    turn.bird === "red" ? "" : `, ${turn.bird} bird${tap ? `, tapped at ${tap[0].toFixed(2)} s` : ""}`;
  return `Shot ${index}: ${aim}${bird}${turn.whole ? "" : " (not filmed to its end)"}`;
}

export function connectStatus(viewer) {
  const filmed = viewer.game.turns.length - 1;
  const cut = viewer.game.last.atRest && filmed < viewer.show.shots;
  const note = byId("recording-note");
  note.textContent = "Simulated: every motion here was recorded from the simulator.";
  if (cut) {
    const part = `This page holds ${figure(filmed)} of the game’s ${counted(viewer.show.shots, "shot")}.`;
    const more =
      "“slingproof view” shows all but the longest games whole; “slingproof replay” plays any to its end.";
    note.prepend(element("strong", {}, part), ` ${more} `);
    note.parentNode.prepend(note);
  }

  viewer.onFrame(() => {
    say(byId("outcome"), outcome(viewer));
    Object.assign(byId("outcome").dataset, { verdict: viewer.verdict, pigsLeft: viewer.pigsLeft });
    say(byId("caption"), caption(viewer));
    byId("caption").hidden = !byId("caption").textContent;
  });
  if (!viewer.logic && !viewer.show.circuit) connectEvents(viewer);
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
