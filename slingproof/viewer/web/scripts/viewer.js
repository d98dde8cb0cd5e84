// The state of the page: which game is shown, at what time, and what the reader points at.

import { Game } from "./game.js";
import { readLevel } from "./level.js";
import { pointedAt } from "./paths.js";
import { Reel } from "./reel.js";

const LONGEST_FRAME = 0.1; // s; a hidden tab does not skip ahead

export class Viewer {
  time = 0;
  speed = 1;
  playing = false;
  layers = new Set();
  selected = [null, null];
  pinned = null;
  listeners = [];
  /** What a click on a literal does. The toggles and the live game each put their own here. */
  choose = (literal) => this.pin({ literal });

  constructor(show) {
    Object.assign(this, { show, logic: show.logic, structure: show.structure });
    this.level = readLevel(show.level);
    this.reel = new Reel(show.turns, this.level.birds);
    for (const clause of this.logic?.clauses ?? []) {
      const names = clause.literals.map((index) => this.logic.literals[index].name);
      clause.text = names.length ? `(${names.join(" ∨ ")})` : "⊥";
    }
    this.given = this.reel.turns.get(show.last);
    this.point(null);
    this.load(this.given, 0);
  }

  /** Shows the game that ends with this turn. */
  load(last, time) {
    this.game = new Game(this.level, last);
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
    this.playing = wanted;
    this.changed();
  }

  get pigsLeft() {
    return this.moment.pigsLeft;
  }

  /** As `replay` would say, once the game is over; `cut` if later shots were not recorded. */
  get verdict() {
    const { game, moment, show } = this;
    if (show.unplayed) return "unplayed";
    if (!moment.over) return "playing";
    if (!game.last.atRest) return "unknown";
    if (!this.pigsLeft) return "won";
    if (game.last === this.given && game.turns.length <= show.shots) return "cut";
    return this.mayGoOn && game.turns.length <= this.level.birdCount ? "waiting" : "lost";
  }

  get lost() {
    return this.verdict === "lost" && this.game.turns.length > 1;
  }

  /** The entrances that have had a bird. */
  get chosen() {
    return new Set(this.game.turns.slice(0, this.moment.index + 1).map(({ well }) => well));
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

  /** Keeps a highlight after the pointer has left, or lets go of it. */
  pin(target) {
    const same = target?.literal === this.pinned?.literal && target?.clause === this.pinned?.clause;
    this.pinned = same ? null : target;
    this.point(null);
  }

  select(key) {
    if (!this.structure || key >= this.level.bodies.length) return;
    const [first, second] = this.selected;
    this.selected =
      first === null || second !== null ? [key, null] : first === key ? [null, null] : [first, key];
    if (!this.untouched) this.rewind();
    this.changed();
  }

  rewind() {
    this.play(false);
    this.seek(0);
  }

  onFrame(listener) {
    this.listeners.push(listener);
  }

  /** Asks for a frame. None is drawn while nothing changes. */
  changed() {
    this.request ??= requestAnimationFrame((now) => {
      const seconds = Math.min((now - (this.lastFrame ?? now - 16)) / 1000, LONGEST_FRAME);
      this.request = null;
      if (this.playing) this.seek(this.time + seconds * this.speed);
      for (const listener of this.listeners) listener(seconds);
      this.lastFrame = this.request ? now : null;
    });
  }
}
