// Where the camera should look: at the whole game, or at what is moving.

import { enclosing } from "./level.js";
import { poseAt, ROW } from "./tracks.js";

const LOOK_AHEAD = 1; // s
const MOVING = 0.15; // m in that time
const CLOSEST = 11; // m from the action to the edge of the picture
const LABEL_ROOM = 0.55; // m for each letter of a clause

/** The level with its labels, and the birds' flights unless they dwarf it. */
export function wholeGame({ level, logic, reel }) {
  const [left, bottom, right, top] = level.bounds;
  const points = [
    [left, bottom],
    [right, top + (logic ? 2 : 0)],
  ];
  for (const { at } of level.labels) points.push([left, at[1] - 1]);
  for (const { at, text } of logic?.clauses ?? []) {
    points.push([at[0] - LABEL_ROOM * Math.min(text.length, 40), at[1] - 1]);
  }
  const ceiling = top + (logic ? 0.1 : 0.4) * Math.max(right - left, top - bottom);
  for (const turn of reel.turns.values()) {
    const track = turn.shot && turn.tracks.get(turn.arrivals[0].key);
    for (let row = 0; row < (track?.length ?? 0); row += ROW)
      points.push([left, Math.max(bottom, Math.min(track[row + 2], ceiling))]);
  }
  return enclosing(points);
}

export function moving({ turn, local }, whole) {
  const points = [];
  for (const track of turn.tracks.values()) {
    const [now, soon] = [poseAt(track, local), poseAt(track, local + LOOK_AHEAD)];
    if (Math.hypot(soon.x - now.x, soon.y - now.y) > MOVING) points.push([now.x, now.y], [soon.x, soon.y]);
  }
  return points.length ? enclosing(points, Math.min(CLOSEST, (whole[2] - whole[0]) / 5)) : null;
}
