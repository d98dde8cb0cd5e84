// Names on the stage: those of gadgets, from close by, and the labels of a level that is no formula's.

import { repeatsIn, terrainIn } from "../recording/level.js";

const GADGETS_FROM = 30; // pixels a metre
const LABEL_REACH = 40; // m from a label's place to its far end
const OFFSETS = { "fan-out": [0, -0.5], stopper: [1.1, -0.15] }; // m: below a chamber, and beside a wall

export function paintGadgetNames(pen, level) {
  const { camera, em } = pen;
  if (camera.scale < GADGETS_FROM) return;
  const size = Math.min(0.36 * camera.scale, 1.1 * em);
  pen.context.globalAlpha = 0.6;
  for (const body of terrainIn(level, pen.box).filter(({ form }) => form.gadget)) {
    const [first, last] = repeatsIn(body, pen.box);
    const [dx, dy] = OFFSETS[body.form.gadget] ?? [0, 0];
    for (let copy = first; copy <= last; copy++) {
      const at = camera.toScreen(body.x + copy * body.dx + dx, body.y + copy * body.dy + dy);
      pen.label(body.form.gadget, at, size);
    }
  }
  pen.context.globalAlpha = 1;
}

export function paintPlainLabels(pen, level) {
  for (const { text, at, align, leader } of level.labels) {
    if (!pen.sees(...at, (LABEL_REACH * pen.em) / pen.camera.scale)) continue;
    if (pen.label(text, pen.camera.toScreen(...at), pen.em, { align }))
      pen.line(leader, pen.colours.faint, 1);
  }
}
