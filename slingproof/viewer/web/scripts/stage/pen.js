// Draws on the stage. Places are in the level's metres; widths and sizes are in the screen's pixels.

import { outline } from "../recording/level.js";

/** Of two boxes on the screen, each given by its left, top, width and height. */
export const overlap = (a, b) =>
  a[0] < b[0] + b[2] && b[0] < a[0] + a[2] && a[1] < b[1] + b[3] && b[1] < a[1] + a[3];

export class Pen {
  claimed = []; // the boxes of the labels so far

  constructor(context, camera, colours, ratio, em) {
    Object.assign(this, { context, camera, colours, ratio, em, box: camera.box });
    context.lineCap = context.lineJoin = "round";
    context.textBaseline = "middle";
    this.flat();
  }

  flat() {
    this.context.setTransform(this.ratio, 0, 0, this.ratio, 0, 0);
  }

  sees(x, y, reach = 0) {
    const [left, bottom, right, top] = this.box;
    return x + reach > left && x - reach < right && y + reach > bottom && y - reach < top;
  }

  /** A test for bodies that is passed by the first in each square of so many pixels, if it is in sight. */
  sparse(pixels) {
    const [taken, side] = [new Set(), pixels / this.camera.scale];
    return ({ x, y, form }) => {
      if (!this.sees(x, y, form.radius + 4 * side)) return false;
      if (form.radius > side / 2) return true;
      const square = Math.floor((x - this.box[0]) / side) * 8192 + Math.floor((y - this.box[1]) / side);
      return !taken.has(square) && Boolean(taken.add(square));
    };
  }

  /** Calls `paint` in the body's own frame, enlarged if its radius would be under `least` pixels. */
  within({ x, y, angle, form }, least, paint) {
    const scale = Math.max(this.camera.scale, least / form.radius);
    if (!this.sees(x, y, (form.radius * scale) / this.camera.scale)) return;
    const [cos, sin] = [this.ratio * scale * Math.cos(angle), this.ratio * scale * Math.sin(angle)];
    const [across, down] = this.camera.toScreen(x, y);
    this.context.setTransform(cos, -sin, -sin, -cos, across * this.ratio, down * this.ratio);
    paint(this.context, scale);
    this.flat();
  }

  ring(body, colour, width, least = 0) {
    this.within(body, least, (context, scale) => {
      context.strokeStyle = colour;
      context.lineWidth = width / scale;
      context.stroke(outline(body.form));
    });
  }

  /** A line through points; those that lie out of sight, or on top of the last, are passed over. */
  line(points, colour, width, halo = 0) {
    const { context, camera } = this;
    const outside = ([x, y]) =>
      (x < -9) + 2 * (x > camera.width + 9) + 4 * (y < -9) + 8 * (y > camera.height + 9);
    let [last, joined] = [null, false];
    context.beginPath();
    for (const [index, point] of points.entries()) {
      const next = camera.toScreen(...point);
      if (last && index < points.length - 1 && Math.hypot(next[0] - last[0], next[1] - last[1]) < 2) continue;
      const seen = last && !(outside(last) & outside(next));
      if (seen && !joined) context.moveTo(...last);
      if (seen) context.lineTo(...next);
      [last, joined] = [next, seen];
    }
    if (halo) this.stroke(this.colours.sky, width + 2 * halo);
    this.stroke(colour, width);
  }

  rectangle([left, bottom, right, top], ...style) {
    this.line(
      [
        [left, top],
        [left, bottom],
        [right, bottom],
        [right, top],
        [left, top],
      ],
      ...style,
    );
  }

  stroke(colour, width) {
    this.context.strokeStyle = colour;
    this.context.lineWidth = width;
    this.context.stroke();
  }

  arrow([tailX, tailY], [x, y], colour, width) {
    const [dx, dy] = [x - tailX, y - tailY];
    const share = Math.min(0.45, (3.5 * width) / (this.camera.scale * Math.hypot(dx, dy)));
    const barb = (side) => [x - share * (dx + side * dy), y - share * (dy - side * dx)];
    this.line([[tailX, tailY], [x, y], barb(0.6), [x, y], barb(-0.6)], colour, width, width / 2);
  }

  dot(x, y, colour, radius) {
    this.context.beginPath();
    this.context.arc(...this.camera.toScreen(x, y), radius, 0, 2 * Math.PI);
    this.stroke(this.colours.sky, radius * 0.7);
    this.context.fillStyle = colour;
    this.context.fill();
  }

  /** The box that a text would take at a place on the screen. */
  plate(words, [across, down], size, { align = "center", room } = {}) {
    this.context.font = `600 ${Math.round(size)}px system-ui, sans-serif`;
    const width = Math.min(this.context.measureText(words).width, room ?? Number.POSITIVE_INFINITY);
    const left = across - (align === "end" ? width : width / 2);
    return [left - 0.3 * size, down - 0.68 * size, width + 0.6 * size, 1.36 * size];
  }

  /** Takes a box for a label, unless an earlier one has any of it. */
  claim(box) {
    return !this.claimed.some((other) => overlap(box, other)) && Boolean(this.claimed.push(box));
  }

  /** As `text`, but nothing is drawn or returned where it would cover another label. */
  label(...text) {
    return this.claim(this.plate(...text)) ? this.text(...text) : null;
  }

  /** Text at a place on the screen, on a plate if `fill` is given. Returns the box that it takes. */
  text(words, at, size, { align, ink = this.colours.ink, fill, room } = {}) {
    const { context } = this;
    const plate = this.plate(words, at, size, { align, room });
    if (fill) {
      context.beginPath();
      context.roundRect(...plate, 0.35 * size);
      context.fillStyle = fill;
      context.fill();
    }
    context.fillStyle = ink;
    context.fillText(words, plate[0] + 0.3 * size, at[1] + 0.05 * size, room);
    return plate;
  }
}
