// Paints what can move, the trails that it leaves, and the slingshot.

import { outline } from "../recording/level.js";
import { poseAt, ROW, rowAt } from "../recording/tracks.js";
import { isBird } from "./birds.js";
import { overlap } from "./pen.js";
import { paintBird, paintPig, paintPlumes } from "./sprites.js";

const MOST_TRAIL_ROWS = 4000; // of earlier turns
const FACE_INK = "#1d2630";

export function trail(track, until = Number.POSITIVE_INFINITY) {
  const points = [];
  for (let row = 0, last = rowAt(track, until); row <= last; row += ROW)
    points.push([track[row + 1], track[row + 2]]);
  const { x, y } = poseAt(track, until);
  return [...points, [x, y]];
}

/** As `trail`, less the rows that add nothing to the picture: a long track has hundreds of thousands. */
function trailInSight(pen, track, until = Number.POSITIVE_INFINITY) {
  const points = [];
  const [left, bottom, right, top] = pen.box;
  let [x, y, slack] = [0, 0, -1];
  for (let row = 0, last = rowAt(track, until); row <= last; row += ROW) {
    if (Math.abs(track[row + 1] - x) + Math.abs(track[row + 2] - y) < slack) continue;
    if (row && slack > 4 / pen.camera.scale) points.push([track[row - ROW + 1], track[row - ROW + 2]]);
    [x, y] = [track[row + 1], track[row + 2]];
    points.push([x, y]);
    slack = Math.max(2 / pen.camera.scale, left - x, x - right, bottom - y, y - top); // from the picture's edge
  }
  const [row, end] = [rowAt(track, until), poseAt(track, until)];
  return [...points, [track[row + 1], track[row + 2]], [end.x, end.y]];
}

export function paintTrails(pen, game, moment) {
  const width = Math.min(Math.max(0.11 * pen.camera.scale, 1.5), pen.em / 6);
  let rows = 0;
  for (let index = moment.index; index >= 0 && rows < MOST_TRAIL_ROWS; index--) {
    const turn = game.turns[index];
    const current = index === moment.index;
    pen.context.globalAlpha = current ? 0.95 : 0.4;
    for (const [key, track] of turn.whole ? turn.tracks : []) {
      const flew = turn.arrivals.some((arrival) => arrival.key === key);
      if (!flew && game.level.bodies[key]?.form.corners.length) continue;
      pen.line(
        trailInSight(pen, track, current ? moment.local : undefined),
        pen.colours[flew ? "bird" : "trail"],
        width,
      );
      rows += track.length / ROW;
    }
  }
  pen.context.globalAlpha = 1;
}

/** `pigSize` is the least radius of a pig, in pixels. A bird gets most of it. */
export function paintBodies(pen, moment, pigSize) {
  const { colours, em } = pen;
  for (const body of moment.gone.values()) {
    if (body.look !== "pig" && body.form.radius * pen.camera.scale > 6) {
      pen.context.globalAlpha = 0.4;
      pen.ring(body, colours[body.look] ?? colours.other, 1);
      pen.context.globalAlpha = 1;
    }
  }
  // What matters stays visible from afar: pigs, birds, and the balls of this turn.
  const [crossed, living] = [pen.sparse(em / 8), pen.sparse(em / 8)];
  const paint = (body, least, dead) =>
    pen.within(body, least, (context, scale) => paintBody(context, body, scale, colours, dead));
  const rolls = (body) =>
    body.look !== "pig" && (isBird(body) || !body.form.corners.length) && moment.turn.tracks.has(body.key);
  const visible = 0.6 / pen.camera.scale;
  const pigs = [];
  for (const body of moment.bodies.values()) {
    if (body.look === "pig") living(body) && pigs.push(body);
    else if (body.form.radius > visible && pen.sees(body.x, body.y, body.form.radius) && !rolls(body))
      paint(body, isBird(body) ? 0.45 * pigSize : 0);
  }
  pen.context.globalAlpha = 0.55;
  for (const body of moment.gone.values()) {
    if (body.look === "pig" && crossed(body)) paint({ ...body, angle: 0 }, pigSize, true);
  }
  pen.context.globalAlpha = 1;
  for (const body of pigs) paint(body, pigSize);
  for (const key of moment.turn.tracks.keys()) {
    const body = moment.bodies.get(key);
    if (body && rolls(body)) paint(body, Math.max(em / 4, isBird(body) ? 0.75 * pigSize : 0));
  }
}

function paintBody(context, { look, form }, scale, colours, dead) {
  const size = form.radius * scale;
  const colour = dead ? colours.rule : (colours[look] ?? colours.other);
  const faint = ["yellow", "black", "white", "egg"].includes(look); // against one sky or the other
  const edge = faint ? colours.ink : FACE_INK;
  const isRound = !form.corners.length;
  const hasFace = look === "pig" || isBird({ look });
  if (isBird({ look }) && !isRound) paintPlumes(context, form.radius, size, colour, edge);
  if (!(hasFace && isRound)) {
    context.fillStyle = colour;
    context.fill(outline(form));
    if (size < 3.5 && !faint) return;
    context.strokeStyle = edge;
    context.lineWidth = (faint ? 1.25 : Math.min(1.5, scale / 28)) / scale;
    context.stroke(outline(form));
  }
  const share = !hasFace || isRound ? 1 : look === "pig" ? 0.6 : 0.8; // a face fits inside a polygon
  context.scale(share * form.radius, share * form.radius);
  if (look === "pig") paintPig(context, share * size, colour, dead);
  else if (hasFace) paintBird(context, share * size, colour, edge, isRound);
  else if (look === "tnt" && size > 8) {
    context.scale(0.05, -0.05);
    Object.assign(context, { font: "700 12px system-ui, sans-serif", fillStyle: FACE_INK });
    const width = Math.min(context.measureText("TNT").width, 24);
    context.fillText("TNT", -width / 2, 1, width);
  } else if (isRound && look !== "egg" && size > 6) {
    context.beginPath();
    context.arc(0.55, 0, 0.15, 0, 2 * Math.PI);
    context.fillStyle = colours.sky;
    context.fill();
  }
}

const WAITING = { radius: 0.23, least: 0.6 }; // m, and em on the screen

/** Where a bird waits. From afar it is larger than life, and steps back from any of these labels that it would cover. */
export function perch({ camera, em }, { slingshot: { x, y } }, targets) {
  const [[across, down], reach] = [camera.toScreen(x, y), 1.3 * WAITING.least * em];
  const box = [across - reach, down - reach, 2 * reach, 2 * reach];
  const edges = targets.filter(({ plate }) => overlap(plate, box)).map(({ plate }) => plate[0] - reach);
  return camera.toLevel(Math.min(across, ...edges), down);
}

/** The bird that waits to be fired. */
export function paintWaitingBird(pen, look, [x, y]) {
  const body = { look, x, y, angle: 0, form: { corners: [], radius: WAITING.radius } };
  pen.within(body, WAITING.least * pen.em, (context, scale) => paintBody(context, body, scale, pen.colours));
}

export function paintSlingshot(pen, { slingshot: { x, y }, ground }) {
  const height = ground === null ? 2 : Math.min(2, Math.max(0.5, y - ground));
  const [tip, fork] = [0.2 * height, [x, y - 0.4 * height]];
  const points = [[x, y - height], fork, [x - tip, y], fork, [x + tip, y]];
  pen.line(points, pen.colours.sling, Math.max(2, 0.1 * height * pen.camera.scale));
}
