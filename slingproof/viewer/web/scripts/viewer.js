// The state of the page: which game is shown, at what time, and what the reader points at.

import { pointedAt } from "./formula/paths.js";
import { valuesOf } from "./formula/values.js";
import { Game } from "./recording/game.js";
import { readLevel } from "./recording/level.js";
import { gateByGate, REAL_TIME } from "./recording/pace.js";
import { Reel } from "./recording/reel.js";

const LONGEST_FRAME = 0.1; // s; a hidden tab does not skip ahead

export class Viewer {
  time = 0;
  speed = 1;
  playing = false;
  until = null; // the time at which an excerpt stops; it is played at `excerptSpeed`
  layers = new Set();
  selected = [null, null];
  pinned = null;
  message = null;
  listeners = [];

  /** Other modules add `choose`, for a click on a literal, and `enter`, for one on a circuit's entrance. */
  constructor(show) {
    const { logic, circuit, structure } = show;
    Object.assign(this, { show, logic, circuit, structure, live: "table" in show, skips: Boolean(circuit) });
    this.level = readLevel(show.level);
    this.reel = new Reel(show.turns, this.level.birds);
    for (const [index, clause] of (logic?.clauses ?? []).entries()) {
      // Beside the user's clause, the literals that the two share come in the same order.
      const theirs = show.comparison?.clauses[show.comparison.partners[index]];
      const place = (literal) => [...theirs, literal].indexOf(literal);
      if (theirs) clause.literals.sort((a, b) => place(a) - place(b));
      clause.text = clause.literals.map((index) => logic.literals[index].name).join(" ∨ ") || "⊥";
    }
    this.conflict = new Set(show.conflict);
    this.given = this.reel.turns.get(show.last);
    this.point(null);
    this.load(this.given, 0);
  }

  /** Shows the game that ends with this turn. */
  load(last, time) {
    this.game = new Game(this.level, last);
    this.pace = this.skips ? gateByGate(this.game) : REAL_TIME;
    this.until = this.message = null;
    this.seek(time);
  }

  seek(time) {
    this.time = Math.min(Math.max(time, 0), this.game.duration);
    this.moment = this.game.at(this.time);
    this.playing &&= !this.moment.over;
    this.changed();
  }

  play(wanted) {
    if (wanted && this.moment.over) this.seek(0);
    Object.assign(this, { playing: wanted, until: null });
    if (wanted && !this.live) this.message = null;
    this.changed();
  }

  stopAt(time) {
    this.play(false);
    this.seek(time);
  }

  playExcerpt(from, until, excerptSpeed = 1) {
    this.stopAt(from);
    Object.assign(this, { playing: !this.moment.over, until, excerptSpeed });
  }

  /** Says something above the stage, until the game moves on. */
  tell(text, bad = false) {
    this.message = text ? { text, bad } : null;
    this.changed();
  }

  get pigsLeft() {
    return this.moment.pigsLeft;
  }

  /** As `replay` would say, once the game is over; `cut` if later shots were not recorded. */
  get verdict() {
    const { game, moment, show, wishes } = this;
    if (show.unplayed && !wishes) return "unplayed";
    if (this.unfilmed) return "unfilmed";
    if (!moment.over || this.touring) return "playing";
    if (!game.last.atRest) return "unknown";
    if (!this.pigsLeft) return "won";
    if (!wishes && game.last === this.given && game.turns.length <= show.shots) return "cut";
    const mayGoOn = this.live || wishes?.includes(null);
    if (!mayGoOn && game.turns.length === 1) return "waiting"; // nobody has tried
    return mayGoOn && game.turns.length <= this.level.birdCount ? "waiting" : "lost";
  }

  get lost() {
    return this.verdict === "lost" && this.game.turns.length > 1;
  }

  /** The literals that have had their variable's ball by now; or those that were wished, if none is filmed. */
  get chosen() {
    if (this.unfilmed) return new Set(this.wishes);
    const turns = this.game.turns.slice(0, this.moment.index + 1);
    return new Set(turns.filter(({ spent }) => !spent).map(({ well }) => well));
  }

  /** For each variable, the literal that the whole game makes true, or null. */
  get values() {
    if (this.wishes && !this.touring) return this.wishes;
    const wells = this.game.turns.map(({ well }) => well);
    const unrecorded = this.game.last === this.given && wells.length <= this.show.shots;
    return valuesOf(this.logic, unrecorded ? [...wells, ...this.logic.values] : wells);
  }

  /** Whether the bodies are still where the level's file has them, as its layers assume. */
  get untouched() {
    const { bodies, gone } = this.moment;
    const stays = ({ key, x, y }) => Math.hypot(bodies.get(key).x - x, bodies.get(key).y - y) < 0.1;
    return !gone.size && this.level.movable.every(stays);
  }

  point(target) {
    const shown = target ?? this.pinned;
    const name = `${shown?.literal} ${shown?.clause}`;
    if (name === this.pointedName) return;
    Object.assign(this, { pointedName: name, pointed: pointedAt(shown, this) });
    this.changed();
  }

  /** Keeps a highlight after the pointer has left; null lets go of it. */
  pin(target) {
    this.pinned = target;
    this.point(null);
  }

  select(key) {
    if (!this.structure || key >= this.level.bodies.length) return;
    const [first, second] = this.selected;
    this.selected =
      first === null || second !== null ? [key, null] : first === key ? [null, null] : [first, key];
    if (!this.untouched) this.stopAt(0);
    this.changed();
  }

  onFrame(listener) {
    this.listeners.push(listener);
  }

  /** Asks for a frame. None is drawn while nothing changes. */
  changed() {
    this.request ??= requestAnimationFrame((now) => {
      const seconds = Math.min((now - (this.lastFrame ?? now - 16)) / 1000, LONGEST_FRAME);
      this.request = null;
      if (this.playing) this.advance(seconds);
      for (const listener of this.listeners) listener(seconds);
      this.lastFrame = this.request ? now : null;
    });
  }

  advance(seconds) {
    const { pace, until } = this;
    const time = pace.time(
      pace.watched(this.time) + seconds * (until === null ? this.speed : this.excerptSpeed),
    );
    if (until !== null && time >= until) this.stopAt(until);
    else this.seek(time);
  }
}
