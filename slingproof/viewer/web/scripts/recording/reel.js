// The recorded turns. They form a tree, whose root is the level's settling.

import { brood } from "../stage/birds.js";
import { poseAt, unpack } from "./tracks.js";

const ROLLED = 1.5; // m; a ball that goes further has left its variable

/** Whether a bird went into a variable that had a bird before, and set nothing rolling. */
function isSpent({ well, parent, tracks, arrivals, duration }) {
  let earlier = parent;
  while (earlier && (earlier.well === null || earlier.well >> 1 !== well >> 1)) earlier = earlier.parent;
  const rolls = ([key, track]) =>
    key !== arrivals[0].key && poseAt(track, 0).y - poseAt(track, duration).y > ROLLED;
  return well !== null && Boolean(earlier) && ![...tracks].some(rolls);
}

export class Reel {
  turns = new Map();

  constructor(packed, birds) {
    this.birds = birds;
    for (const turn of packed) this.add(turn);
    this.root = this.turns.get(0);
  }

  add(packed) {
    if (!this.turns.has(packed.index)) {
      const parent = this.turns.get(packed.parent);
      const tracks = new Map(packed.tracks.map(([key, rows]) => [key, unpack(rows)]));
      const fired = parent ? parent.fired + 1 : 0;
      const bird = this.birds[fired - 1] ?? "red";
      const arrivals = brood(bird, packed.arrivals);
      const turn = { ...packed, parent, tracks, fired, bird, arrivals, children: [] };
      turn.spent = isSpent(turn);
      parent?.children.push(turn);
      this.turns.set(turn.index, turn);
    }
    return this.turns.get(packed.index);
  }

  after(turn, { angle, speed }) {
    return turn.children.find(({ shot }) => shot.angle === angle && shot.speed === speed);
  }

  /** A turn in which a bird went into this entrance, and was the first at its variable. */
  pathOf(well) {
    const isFirst = ({ parent }) =>
      !parent || ((parent.well === null || parent.well >> 1 !== well >> 1) && isFirst(parent));
    return [...this.turns.values()].find((turn) => turn.well === well && isFirst(turn));
  }
}
