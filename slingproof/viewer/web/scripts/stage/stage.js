// The canvas and its camera. It paints the viewer's state, from the back to the front.

import { entranceAt } from "../circuit/circuit.js";
import { byId, calm, rem } from "../dom.js";
import { paintPaths } from "../formula/paths.js";
import { clauseTags, paintLogic, pigSize, taggable } from "../formula/tags.js";
import { covers, enclosing } from "../recording/level.js";
import { paintLayers } from "../structure/layers.js";
import { onThemeChange, palette } from "../theme.js";
import { moving, wholeGame, withLob } from "./action.js";
import { paintBlasts, plumage } from "./birds.js";
import { paintBodies, paintSlingshot, paintTrails, paintWaitingBird, perch } from "./bodies.js";
import { Camera } from "./camera.js";
import { paintGadgetNames, paintPlainLabels } from "./labels.js";
import { Minimap } from "./minimap.js";
import { Pen } from "./pen.js";
import { Tiles } from "./terrain.js";

const LEGIBLE = 3.5; // pixels a metre; a level that fits only at less is followed from the start
const AGILITY = 3; // per second
const FAR = 2.5; // pictures; the camera jumps to a goal that is further away

export class Stage {
  canvas = byId("canvas");
  camera = new Camera();
  minimap = new Minimap(this);
  overlays = []; // further painters
  targets = [];
  goal = null;
  room = [];
  /** From a moment to the box that a following camera shows: null to stay, undefined for the usual. */
  usual = (moment) => moving(moment, this.whole);
  director = this.usual;
  agility = AGILITY;

  constructor(viewer) {
    this.viewer = viewer;
    this.camera.ground = this.minimap.camera.ground = viewer.level.ground;
    this.home = this.whole = wholeGame(viewer);
    this.prepare();
    this.following = this.camera.scale < LEGIBLE;
    new ResizeObserver(() => this.prepare()).observe(this.canvas);
    onThemeChange(() => this.prepare());
    viewer.onFrame((seconds) => this.frame(seconds));
  }

  prepare() {
    const { canvas, camera, viewer } = this;
    Object.assign(this, { colours: palette(), ratio: Math.min(devicePixelRatio, 2), em: rem() });
    Object.assign(camera, { width: canvas.clientWidth || 1, height: canvas.clientHeight || 1 });
    Object.assign(canvas, { width: camera.width * this.ratio, height: camera.height * this.ratio });
    const before = this.whole;
    this.whole = this.withLabels(wholeGame(viewer));
    if (this.home === before) this.home = this.whole;
    if (this.goal === before) this.goal = this.whole;
    camera.least = camera.framing(this.whole).scale / 8;
    if (this.home && !this.goal) camera.approach(camera.framing(this.home));
    this.tiles = new Tiles(viewer.level, this.colours);
    this.minimap.prepare(viewer.level, this.whole, this.colours, this.ratio);
    viewer.changed();
  }

  /** Labels keep their size however small the level is drawn, so the room for them is found by trial. */
  withLabels([left, bottom, right, top]) {
    const { viewer, colours, ratio, em } = this;
    let box = enclosing([[left, bottom], [right, top], ...this.room]);
    const camera = Object.assign(new Camera(), this.camera);
    for (let round = 0; viewer.logic && round < 5; round++) {
      camera.approach(camera.framing(box));
      const pen = new Pen(this.canvas.getContext("2d", { alpha: false }), camera, colours, ratio, em);
      const plates = clauseTags(pen, viewer, taggable(pen, viewer)).map(({ plate }) => plate);
      const corners = plates.map(([across, down, , height]) => camera.toLevel(across, down + height));
      const sky = [left, viewer.logic.literals[0].y + (1.6 * em) / camera.scale];
      box = enclosing([box.slice(0, 2), box.slice(2), sky, ...corners]);
    }
    return box;
  }

  /** The reader moves the camera, which then stays where it is put. */
  steer(move) {
    Object.assign(this, { following: false, goal: null, home: null });
    move(this.camera);
    this.viewer.changed();
  }

  look(box = this.whole) {
    Object.assign(this, { following: false, goal: box, home: box });
    this.viewer.changed();
  }

  /** Widens the whole view, so that there is room to pull a bird back and to see it fly. */
  makeRoom({ x, y }) {
    const [left, , right] = this.whole;
    const room = 0.18 * (right - left);
    this.room = [[x - room, y + room]];
    this.prepare();
  }

  /** Gives the camera another usual way of following the game, and a place to start from. */
  direct(director, start) {
    Object.assign(this, { usual: director, director, following: true, home: start, agility: 4 * AGILITY });
    this.camera.approach(this.camera.framing(start));
  }

  follow(following, director = this.usual) {
    Object.assign(this, { following, director });
    this.viewer.changed();
  }

  frame(seconds) {
    const { camera, viewer } = this;
    if (this.following && (viewer.time > 0 || viewer.circuit)) {
      const wanted = this.director(viewer.moment);
      this.goal = (wanted === undefined ? this.usual(viewer.moment) : wanted) ?? this.goal;
      this.home = null;
    }
    const widened = this.home === this.whole ? withLob(this.whole, viewer.moment, this.sling?.apex) : null;
    if (widened && (this.goal || widened !== this.whole)) this.goal = widened;
    if (this.goal && !this.sling?.hand) {
      const framing = camera.framing(this.goal);
      const pictures =
        (Math.hypot(framing.x - camera.x, framing.y - camera.y) * Math.min(camera.scale, framing.scale)) /
        camera.height;
      const agility = this.agility * (viewer.playing ? Math.max(1, viewer.speed ** 0.6) : 2);
      const share = calm() || pictures > FAR ? 1 : 1 - Math.exp(-agility * seconds);
      if (camera.approach(framing, share)) viewer.changed();
    }
    byId("follow").setAttribute("aria-pressed", this.following);
    this.paint();
  }

  paint() {
    const { camera, viewer, colours, ratio } = this;
    const { level, moment } = viewer;
    const context = this.canvas.getContext("2d", { alpha: false });
    context.resetTransform();
    this.tiles.draw(context, camera, ratio);
    const pen = new Pen(context, camera, colours, ratio, this.em);
    paintSlingshot(pen, level);
    paintTrails(pen, viewer.game, moment);
    paintPaths(pen, viewer.pointed);
    paintBlasts(pen, level, moment);
    paintBodies(pen, moment, viewer.logic || viewer.circuit ? pigSize(pen) : this.em / 6);
    if (viewer.structure && viewer.untouched) paintLayers(pen, viewer);
    paintPlainLabels(pen, level);
    this.targets = viewer.logic ? paintLogic(pen, viewer) : [];
    this.perch = perch(pen, level, this.targets);
    if (!viewer.live && !moment.index && level.birdCount)
      paintWaitingBird(pen, plumage(level.birds[0] ?? "red"), this.perch);
    paintGadgetNames(pen, level);
    for (const overlay of this.overlays) overlay(pen);
    this.labels = pen.claimed;
    this.minimap.draw(moment, pen);
  }

  /** What lies under a point of the screen: a label, an entrance, or a body. */
  pick(across, down) {
    const label = this.targets.findLast(({ plate: [left, top, width, height] }) => {
      return across >= left && across <= left + width && down >= top && down <= top + height;
    });
    if (label) return label;
    const { logic, level, moment } = this.viewer;
    const [x, y] = this.camera.toLevel(across, down);
    const entrance = entranceAt(this.viewer.circuit?.sites, x, y);
    if (entrance) return { entrance };
    const literal = logic?.literals.findIndex(
      (mouth) => Math.abs(x - mouth.x) < 2 && Math.abs(mouth.y - 1.5 - y) < 2,
    );
    if (literal >= 0) return { literal };
    const body = [...moment.bodies.values(), ...(logic ? [] : level.terrain)].find((each) =>
      covers(each, x, y),
    );
    const reach = pigSize(this) / this.camera.scale;
    const isHere = ({ pig }) =>
      pig !== null && Math.hypot(level.bodies[pig].x - x, level.bodies[pig].y - y) < reach;
    const clause = logic?.clauses.findIndex((each) => each.pig === body?.key || isHere(each));
    return clause >= 0 ? { clause } : body && { body };
  }
}
