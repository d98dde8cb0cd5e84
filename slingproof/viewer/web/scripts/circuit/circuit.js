// A level that is a circuit: its diagram, its gates' names on the stage, and a camera that goes from gate to gate.

import { byId, element, say, scrollWithin } from "../dom.js";
import { moving } from "../stage/action.js";
import { Diagram } from "./diagram.js";
import { connectRounds } from "./rounds.js";
import { stepOf, storyOf } from "./story.js";

const FUNNEL = { halfWidth: 1, depth: 1.6 }; // m
const NAMES_FROM = 7; // pixels a metre
const AROUND = 8; // m that the camera shows about a gate
const MOST_STORIES = 500;

const isOpen = ({ key, threshold }, { bodies }) => bodies.get(key)?.x > threshold;
const boxOf = ({ x, y }) => [x - AROUND, y - 3 - AROUND, x + AROUND, y - 3 + AROUND];

export const gateBox = ({ kind, x, y }) =>
  kind === "pig" ? [x - 1.5, y - 2.6, x + 1.5, y] : [x - 4, y - 6, x + 4, y];

/** How many of its visits the turn's bird has begun. */
const reached = ({ turn, local }) => turn.visits.filter(({ start }) => start <= local).length;

export function entranceAt(sites, x, y) {
  const holds = (site) => Math.abs(x - site.x) < FUNNEL.halfWidth && Math.abs(y - site.y) < FUNNEL.depth;
  return sites?.find((site) => site.kind === "entrance" && holds(site));
}

/** The slingshot and the entrances, with the first gates under them. */
export function topOf({ circuit, level: { slingshot } }) {
  const right = Math.max(
    slingshot.x,
    ...circuit.sites.filter(({ kind }) => kind === "entrance").map(({ x }) => x),
  );
  return [slingshot.x - 6, slingshot.y - 0.8 * (right - slingshot.x) - 10, right + 3, slingshot.y + 8];
}

function paintSites(pen, { circuit: { sites }, moment }, pointed) {
  const { camera, colours, em } = pen;
  const here = sites[moment.turn.visits[Math.max(reached(moment) - 1, 0)]?.site];
  const size = Math.min(Math.max(0.7 * camera.scale, 0.75 * em), 1.1 * em);
  for (const site of new Set([pointed, here, ...sites])) {
    if (!site || !pen.sees(site.x, site.y, AROUND)) continue;
    const [open, marked] = [isOpen(site, moment), site === here || site === pointed];
    if (marked && site.kind !== "entrance") {
      pen.rectangle(gateBox(site), site === here ? colours.bird : colours.path, em / 6);
    }
    if (marked || (site.kind !== "entrance" && camera.scale >= NAMES_FROM)) {
      const mark = site.key === null ? "" : open ? "● " : "○ ";
      const isRoomy = camera.width > 20 * em;
      const words = `${mark}${isRoomy && site.group && site.group !== site.role ? `${site.group}: ` : ""}${site.role}`;
      const fill = open ? colours.good : site.kind === "entrance" ? colours.accent : colours.paper;
      const [across, down] = camera.toScreen(site.x, site.y);
      pen.label(words, [across, down - 0.8 * size], size, {
        fill,
        ink: fill === colours.paper ? colours.ink : colours.paper,
      });
    } else if (open) pen.dot(site.x, site.y - 3, colours.good, em / 5);
  }
}

function connectStories(viewer) {
  let [listed, current] = [null, null];
  viewer.onFrame(() => {
    const { game, circuit, moment } = viewer;
    if (listed !== game) {
      const rows = game.turns.slice(1, MOST_STORIES + 1).map((turn, place) => {
        const onclick = () => {
          viewer.stopAt(game.starts[place + 1]);
          viewer.tell(null);
        };
        const story = storyOf(circuit, turn).replace(/^t/, "T");
        return element("li", {}, element("button", { type: "button", onclick }, story));
      });
      byId("stories").replaceChildren(...rows);
      byId("stories-panel").hidden = !rows.length;
      listed = game;
    }
    const row = byId("stories").children[moment.index - 1];
    if (row === current) return;
    current?.removeAttribute("aria-current");
    row?.setAttribute("aria-current", "step");
    if (!byId("stories").matches(":hover")) scrollWithin(byId("stories"), row);
    current = row;
  });
}

export function connectCircuit(viewer, stage) {
  const { circuit } = viewer;
  const { sites } = circuit;
  const top = topOf(viewer);
  const director = (moment) => {
    const { visits } = moment.turn;
    if (viewer.live && moment.over) return top;
    if (!viewer.skips) return moving(moment, stage.whole) ?? null;
    const [bird, last] = [moment.bodies.get(moment.turn.arrivals[0]?.key), visits[reached(moment) - 1]];
    if (!viewer.playing && bird && last?.end < moment.local) return boxOf({ x: bird.x, y: bird.y + 3 }); // in a tunnel
    const site = sites[(visits.find(({ end }) => end >= moment.local) ?? visits.at(-1))?.site];
    return !site || site.kind === "entrance" ? top : boxOf(site);
  };
  stage.direct(director, top);

  const diagram = new Diagram(viewer, (site) =>
    site.kind === "entrance" && viewer.enter ? viewer.enter(site) : stage.look(boxOf(site)),
  );
  stage.overlays.push((pen) => paintSites(pen, viewer, sites[diagram.pointed]));
  viewer.pointSite = (site) => diagram.pointed !== sites.indexOf(site) && diagram.point(sites.indexOf(site));
  viewer.revealSite = (site) => {
    viewer.pointSite(site);
    scrollWithin(byId("diagram-view"), diagram.chips[sites.indexOf(site)]);
  };
  byId("legend-panel").hidden = false;
  for (const entry of byId("legend").children)
    entry.hidden = !sites.some(({ kind }) => kind === entry.dataset.kind);
  byId("no-wires").hidden = circuit.wires.length > 0;
  for (const [id, title] of [
    ["earlier", "Previous gate ([)"],
    ["later", "Next gate (])"],
  ])
    Object.assign(byId(id), { title, ariaLabel: title });
  byId("skip").addEventListener("change", () => {
    viewer.skips = byId("skip").checked;
    viewer.load(viewer.game.last, viewer.time);
  });
  byId("play").addEventListener("click", () => viewer.playing && !viewer.touring && stage.follow(true));
  connectRounds(viewer);
  connectStories(viewer);

  viewer.onFrame(() => {
    const { moment } = viewer;
    for (const [index, site] of sites.entries()) {
      if (site.key !== null) diagram.chips[index].ariaPressed = isOpen(site, moment);
    }
    diagram.mark(moment.turn, reached(moment));
    const visit = moment.turn.visits[reached(moment) - 1];
    say(
      byId("step"),
      visit
        ? stepOf(circuit, moment.turn, visit, isOpen(sites[visit.site], moment))
        : "Point at a gate to see its tunnels, and click it to go there.",
    );
  });
}
