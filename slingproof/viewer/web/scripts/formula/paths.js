// The path of a literal, or of a clause: where bodies were seen to go after a bird went into an entrance.

import { poseAt, ROW } from "../recording/tracks.js";
import { trail } from "../stage/bodies.js";
import { pigSize } from "./tags.js";

const IN_THE_PIT = 0.5; // m to either side of the pig
const SETS_OFF = 3; // m between a ball and one that it releases
const STIRS = 0.1; // m

const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

/** When a body has first left its place, or undefined if it never does. */
function setOff(track) {
  const home = poseAt(track, 0);
  return track.find((time, at) => at % ROW === 0 && distance(poseAt(track, time), home) > STIRS);
}

/** The way to a pig: the bird, the ball of its variable, and the one that this sets free, each with its times. */
export function routeTo(turn, pig) {
  const bird = turn.tracks.get(turn.arrivals[0].key);
  const balls = [...turn.tracks.values()].filter((track) => track !== bird && setOff(track) !== undefined);
  const gap = (track) => distance(poseAt(track, turn.duration), pig);
  const endsInThePit = (track) =>
    Math.abs(poseAt(track, turn.duration).x - pig.x) < IN_THE_PIT &&
    distance(poseAt(track, 0), pig) > IN_THE_PIT;
  const [last] = balls.filter(endsInThePit).sort((a, b) => gap(a) - gap(b));
  if (!last) return null;
  const [time, start] = [setOff(last), poseAt(last, 0)];
  const near = balls.filter(
    (track) => setOff(track) < time && distance(poseAt(track, time), start) < SETS_OFF,
  );
  const cause = near.sort((a, b) => setOff(a) - setOff(b)).slice(0, 1); // the row's ball, not one that it released
  return [
    { track: bird, from: 0, until: turn.duration },
    ...cause.map((track) => ({ track, from: setOff(track), until: time })),
    { track: last, from: time, until: turn.duration },
  ];
}

/** The lines of one turn; given a pig, only those that lead to it. */
function linesOf(turn, pig) {
  const route = pig && routeTo(turn, pig);
  if (route) return route.map(({ track, until }) => trail(track, until));
  return [...turn.tracks.values()]
    .filter((track) => setOff(track) !== undefined)
    .map((track) => trail(track));
}

/** What to highlight for `{literal}` or `{clause}`, or for nothing. */
export function pointedAt(target, { level, logic, reel }) {
  const clause = logic?.clauses[target?.clause];
  const literals = new Set(clause?.literals ?? (target?.literal === undefined ? [] : [target.literal]));
  const pigs = clause
    ? [clause]
    : (logic?.clauses.filter((each) => each.literals.includes(target?.literal)) ?? []);
  const turns = [...literals].map((literal) => reel.pathOf(literal)).filter((turn) => turn?.whole);
  return {
    clause: target?.clause,
    literals,
    pigs: pigs.map(({ pig }) => level.bodies[pig]).filter(Boolean),
    lines: turns.flatMap((turn) => linesOf(turn, clause && level.bodies[clause.pig])),
    unrecorded: turns.length < literals.size,
  };
}

export function paintPaths(pen, pointed) {
  const width = Math.min(Math.max(0.3 * pen.camera.scale, 3), pen.em / 2.5);
  for (const line of pointed.lines) pen.line(line, pen.colours.path, width);
  for (const { x, y, form } of pointed.pigs) {
    pen.dot(
      x,
      y,
      pen.colours.path,
      Math.max(1.8 * form.radius * pen.camera.scale, 1.4 * pigSize(pen), pen.em / 3),
    );
  }
}
