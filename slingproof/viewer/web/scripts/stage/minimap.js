// The whole level in small, with the part that is on the stage. Pressing it moves the camera there.

import { byId, element } from "../dom.js";
import { Camera } from "./camera.js";
import { overlap, Pen } from "./pen.js";
import { paintTerrain } from "./terrain.js";

const LEAST_FRAME = 6; // pixels
const MARGIN = 10; // pixels

export class Minimap {
  canvas = byId("minimap");
  camera = new Camera();

  constructor(stage) {
    const go = (event) => {
      if (!event.buttons) return;
      const [x, y] = this.camera.toLevel(event.offsetX, event.offsetY);
      stage.steer((camera) => Object.assign(camera, { x, y }));
    };
    this.canvas.addEventListener("pointerdown", go);
    this.canvas.addEventListener("pointermove", go);
  }

  prepare(level, whole, colours, ratio) {
    const { canvas, camera } = this;
    this.level = level;
    Object.assign(camera, { width: canvas.clientWidth, height: canvas.clientHeight });
    camera.approach(camera.framing(whole, 0.92));
    const size = { width: Math.max(1, camera.width * ratio), height: Math.max(1, camera.height * ratio) };
    Object.assign(canvas, size);
    this.backdrop = element("canvas", size);
    paintTerrain(this.backdrop.getContext("2d"), level, camera.box, camera.scale * ratio, colours);
    this.marked = level.movable.filter(({ look, form }) => look === "pig" || form.radius * camera.scale >= 1);
    this.picture = element("canvas", size);
    this.moment = null;
  }

  /** Takes a corner of the stage in which it covers no pig and no label, and hides if the whole level is in sight. */
  place(moment, { camera, box, em, claimed }) {
    const { bounds, pigs } = this.level;
    const { width, height } = this.camera;
    const needed = [0, 1].some((axis) => bounds[axis] < box[axis] || bounds[axis + 2] > box[axis + 2]);
    const covered = [...claimed];
    for (const pig of needed ? pigs : []) {
      const { x, y, form } = moment.bodies.get(pig.key) ?? moment.gone.get(pig.key);
      const [[across, down], reach] = [camera.toScreen(x, y), Math.max(form.radius * camera.scale, em)];
      covered.push([across - reach, down - reach, 2 * reach, 2 * reach]);
    }
    const [left, right, top, bottom] = [
      MARGIN,
      camera.width - width - MARGIN,
      MARGIN,
      camera.height - height - MARGIN,
    ];
    const corners = [
      [right, top],
      [right, bottom],
      [left, bottom],
      [left, top],
    ];
    const isFree = (index) => !covered.some((each) => overlap(each, [...corners[index], width, height]));
    if (!this.canvas.matches(":active"))
      this.corner = needed ? [this.corner ?? 0, 0, 1, 2, 3].find(isFree) : undefined;
    const [x, y] = corners[this.corner ?? 0];
    Object.assign(this.canvas.style, {
      left: `${x}px`,
      top: `${y}px`,
      visibility: this.corner === undefined ? "hidden" : "",
    });
    return this.corner !== undefined;
  }

  draw(moment, stagePen) {
    if (!this.place(moment, stagePen)) return;
    const { box, colours, ratio } = stagePen;
    if (moment !== this.moment) this.paintBodies(moment, colours, ratio);
    const context = this.canvas.getContext("2d");
    context.resetTransform();
    context.drawImage(this.picture, 0, 0);
    const pen = new Pen(context, this.camera, colours, ratio, 0);
    const [left, bottom, right, top] = box;
    const more = Math.max(0, LEAST_FRAME / this.camera.scale - (top - bottom)) / 2;
    pen.rectangle([left - more, bottom - more, right + more, top + more], colours.accent, 2);
  }

  paintBodies(moment, colours, ratio) {
    this.moment = moment;
    const context = this.picture.getContext("2d");
    context.resetTransform();
    context.drawImage(this.backdrop, 0, 0);
    const pen = new Pen(context, this.camera, colours, ratio, 0);
    const ring = (body) => body && pen.ring(body, colours[body.look] ?? colours.other, 1.5, 0.8);
    const first = pen.sparse(1);
    for (const { key } of this.marked) {
      const body = moment.bodies.get(key);
      if (body && first(body)) ring(body);
    }
    for (const key of moment.turn.tracks.keys()) ring(moment.bodies.get(key));
  }
}
