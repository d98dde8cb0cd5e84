// One branch of the reel, laid out in time. It looks poses up, and computes no motion.

import { poseAt } from "./tracks.js";

const ROUNDING = 1e-9; // s; so that an event has happened at its own time

export class Game {
  constructor(level, last) {
    this.level = level;
    this.last = last;
    this.turns = [];
    for (let turn = last; turn; turn = turn.parent) this.turns.unshift(turn);
    this.bodies = new Map();
    for (const body of level.movable) this.bodies.set(body.key, body);
    this.gone = new Map();
    this.undoings = []; // for each turn that has begun, the bodies that it changes, as they were before
    this.starts = [];
    this.duration = 0;
    for (const turn of this.turns) {
      this.starts.push(this.duration);
      this.duration += turn.duration;
    }
    this.events = this.turns.flatMap((turn, index) =>
      turn.events.map(([time, kind, body]) => ({ time: this.starts[index] + time, kind, body, turn })),
    );
  }

  /** At its end. */
  get pigsLeft() {
    const isPig = ([key]) => this.level.bodies[key]?.look === "pig";
    return this.level.pigs.length - this.turns.flatMap(({ departures }) => departures.filter(isPig)).length;
  }

  /**
   * The turn under way, the bodies that are there, and those that are gone, each with its pose.
   * All moments share their two maps, so that the cost follows what moves. Only the latest is valid.
   */
  at(time) {
    const index = this.starts.findLastIndex((start) => start <= time);
    const local = time >= this.duration ? Number.POSITIVE_INFINITY : time - this.starts[index] + ROUNDING;
    const { bodies, gone, undoings } = this;
    const finished = Math.max(0, Math.min(index, undoings.length - 1)); // the last may have been half played
    while (undoings.length > finished) {
      for (const [key, body] of undoings.pop()) {
        gone.delete(key);
        if (body) bodies.set(key, body);
        else bodies.delete(key);
      }
    }
    while (undoings.length <= index) {
      const turn = this.turns[undoings.length];
      const keys = [...turn.tracks.keys(), ...turn.departures.map(([key]) => key)];
      undoings.push(keys.map((key) => [key, bodies.get(key)]));
      advance(bodies, gone, turn, undoings.length > index ? local : Number.POSITIVE_INFINITY);
    }
    let pigsLeft = this.level.pigs.length;
    for (const { look } of gone.values()) pigsLeft -= look === "pig";
    return { index, turn: this.turns[index], local, bodies, gone, pigsLeft, over: time >= this.duration };
  }
}

function advance(bodies, gone, turn, time) {
  for (const arrival of turn.arrivals) {
    if (turn.tracks.get(arrival.key)[0] <= time) bodies.set(arrival.key, arrival);
  }
  for (const [key, track] of turn.tracks) {
    if (bodies.has(key)) bodies.set(key, { ...bodies.get(key), ...poseAt(track, time) });
  }
  for (const [key, when] of turn.departures) {
    if (when <= time && bodies.has(key)) {
      gone.set(key, bodies.get(key));
      bodies.delete(key);
    }
  }
}
