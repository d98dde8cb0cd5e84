// Where the camera should look: at the whole game, or at what is moving.

import { enclosing } from "../recording/level.js";
import { poseAt, ROW } from "../recording/tracks.js";

const LOOK_AHEAD = 1; // s
const MOVING = 0.15; // m in that time
const CLOSEST = 11; // m from the action to the edge of the picture

/** The level with its labels, and the birds' flights unless they dwarf it. */
export function wholeGame({ level, logic, reel }) {
  const [left, bottom, right, top] = level.bounds;
  const points = [
    [left, bottom],
    [right, top + (logic ? 2 : 0)],
  ];
  for (const { at } of level.labels) points.push([left, at[1] - 1]);
  const ceiling = top + (logic ? 0.15 : 0.4) * Math.max(right - left, top - bottom);
  for (const turn of reel.turns.values()) {
    if (turn.shot) points.push([left, Math.max(bottom, Math.min(apexOf(turn).y, ceiling))]);
  }
  return enclosing(points);
}

function apexOf(turn) {
  if (!turn.apex) {
    const track = turn.tracks.get(turn.arrivals[0].key);
    let highest = 0;
    for (let row = 0; row < track.length; row += ROW) if (track[row + 2] > track[highest + 2]) highest = row;
    turn.apex = { time: track[highest], y: track[highest + 2] };
  }
  return turn.apex;
}

/** A box, raised for as long as a lob would be out of it. `aimed` is the height that the next shot will reach. */
export function withLob(box, { turn, local }, aimed) {
  const [left, bottom, right, top] = box;
  if (aimed > top) return [left, bottom, right, aimed];
  if (!turn.shot) return box;
  const apex = apexOf(turn);
  const aloft = local < apex.time || poseAt(turn.tracks.get(turn.arrivals[0].key), local).y > top;
  return aloft && apex.y > top ? [left, bottom, right, apex.y] : box;
}

export function moving({ turn, local, over }, whole) {
  if (over) return whole;
  const points = [];
  for (const track of turn.tracks.values()) {
    const [now, soon] = [poseAt(track, local), poseAt(track, local + LOOK_AHEAD)];
    if (Math.hypot(soon.x - now.x, soon.y - now.y) > MOVING) points.push([now.x, now.y], [soon.x, soon.y]);
  }
  return points.length ? enclosing(points, Math.min(CLOSEST, (whole[2] - whole[0]) / 5)) : null;
}
