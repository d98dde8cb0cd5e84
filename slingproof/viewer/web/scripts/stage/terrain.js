// Terrain never moves, so it is painted once into tiles, and panning only copies them.

import { element } from "../dom.js";
import { outline, repeatsIn, terrainIn } from "../recording/level.js";

const TILE = 384; // pixels
const MOST_TILES = 320;
const FINEST = 2.5; // pixels of radius; a row of smaller repeats is drawn as one line
const SPECK = 0.4; // pixels of radius; smaller pieces are not drawn, but mark their pixels

/** Paints what lies in a box, at `scale` pixels a metre, from the box's top left corner. */
export function paintTerrain(context, level, box, scale, colours) {
  const [left, bottom, right, top] = box;
  context.fillStyle = colours.sky;
  context.fillRect(0, 0, Math.ceil((right - left) * scale), Math.ceil((top - bottom) * scale));
  context.fillStyle = context.strokeStyle = colours.terrain;
  if (level.ground !== null && level.ground > bottom) {
    const edge = Math.max(0, (top - level.ground) * scale);
    context.fillRect(0, edge, context.canvas.width, context.canvas.height);
  }
  const specks = new Specks(context.canvas);
  for (const body of terrainIn(level, box)) {
    const [first, last] = repeatsIn(body, box);
    if (last < first) continue;
    const place = (copy) => [
      (body.x + copy * body.dx - left) * scale,
      (top - body.y - copy * body.dy) * scale,
    ];
    const { radius } = body.form;
    if (radius * scale < SPECK && (last === first || Math.hypot(body.dx, body.dy) * scale < 1)) {
      specks.mark(place(first), place(last));
      continue;
    }
    if (last > first && radius * scale < FINEST && Math.hypot(body.dx, body.dy) < 2.5 * radius) {
      context.resetTransform();
      context.lineWidth = 1.5 * radius * scale;
      context.beginPath();
      context.moveTo(...place(first));
      context.lineTo(...place(last));
      context.stroke();
      continue;
    }
    const [cos, sin] = [scale * Math.cos(body.angle), scale * Math.sin(body.angle)];
    context.lineWidth = Math.min(1 / scale, 0.04); // closes the hairline between two pieces
    for (let copy = first; copy <= last; copy++) {
      context.setTransform(cos, -sin, -sin, -cos, ...place(copy));
      context.fill(outline(body.form));
      if (scale > 8) context.stroke(outline(body.form));
    }
  }
  context.resetTransform();
  specks.paint(context);
}

/** From afar, hundreds of pieces share each pixel, and it is painted once. */
class Specks {
  constructor({ width, height }) {
    Object.assign(this, { width, height, marked: new Uint8Array(width * height) });
  }

  mark([fromX, fromY], [toX, toY]) {
    const { width, height, marked } = this;
    const steps = Math.ceil(Math.max(Math.abs(toX - fromX), Math.abs(toY - fromY))) || 1;
    for (let step = 0; step <= steps; step++) {
      const x = Math.floor(fromX + ((toX - fromX) * step) / steps);
      const y = Math.floor(fromY + ((toY - fromY) * step) / steps);
      if (x >= 0 && x < width && y >= 0 && y < height) marked[y * width + x] = 1;
    }
  }

  paint(context) {
    const { width, height, marked } = this;
    for (let y = 0; y < height; y++) {
      const row = marked.subarray(y * width, (y + 1) * width);
      for (let x = row.indexOf(1); x >= 0; ) {
        const gap = row.indexOf(0, x);
        const end = gap < 0 ? width : gap;
        context.fillRect(x, y, end - x, 1);
        x = row.indexOf(1, end);
      }
    }
  }
}

export class Tiles {
  cache = new Map();

  constructor(level, colours) {
    this.level = level;
    this.colours = colours;
  }

  draw(context, camera, ratio) {
    const power = Math.ceil(2 * Math.log2(camera.scale * ratio)) / 2;
    const side = TILE / 2 ** power;
    const [left, bottom, right, top] = camera.box.map((edge) => Math.floor(edge / side));
    const corner = (column, row) =>
      camera.toScreen(column * side, row * side).map((at) => Math.round(at * ratio));
    for (let column = left; column <= right; column++) {
      for (let row = bottom; row <= top; row++) {
        const [[x, y], [endX, endY]] = [corner(column, row + 1), corner(column + 1, row)];
        context.drawImage(this.tile(power, column, row, side), x, y, endX - x, endY - y);
      }
    }
  }

  tile(power, column, row, side) {
    const name = `${power} ${column} ${row}`;
    let tile = this.cache.get(name);
    if (!tile) {
      tile = element("canvas", { width: TILE, height: TILE });
      const box = [column, row, column + 1, row + 1].map((edge) => edge * side);
      paintTerrain(tile.getContext("2d", { alpha: false }), this.level, box, 2 ** power, this.colours);
    }
    this.cache.delete(name);
    this.cache.set(name, tile);
    if (this.cache.size > MOST_TILES) this.cache.delete(this.cache.keys().next().value);
    return tile;
  }
}
