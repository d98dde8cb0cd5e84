// Names on the stage: literals over their entrances, clauses beside their pigs, and gadgets from close by.

import { repeatsIn, terrainIn } from "./level.js";

const LEGIBLE = 8; // pixels
const GADGETS_FROM = 24; // pixels a metre
const ENTRANCE_ROOM = 3.2; // m
const LABEL_REACH = 40; // m from a label's place to its far end
const OFFSETS = { "fan-out": [0, -0.5], stopper: [1.1, -0.15] }; // m: below a chamber, and beside a wall
const shortened = (text) => (text.length > 60 ? `${text.slice(0, 59)}…` : text);

export function paintGadgetNames(pen, level) {
  const { camera, em } = pen;
  if (camera.scale < GADGETS_FROM) return;
  const size = Math.min(0.42 * camera.scale, 1.1 * em);
  pen.context.globalAlpha = 0.75;
  for (const body of terrainIn(level, pen.box).filter(({ form }) => form.gadget)) {
    const [first, last] = repeatsIn(body, pen.box);
    const [dx, dy] = OFFSETS[body.form.gadget] ?? [0, 0];
    for (let copy = first; copy <= last; copy++) {
      const at = camera.toScreen(body.x + copy * body.dx + dx, body.y + copy * body.dy + dy);
      pen.text(body.form.gadget, at, size);
    }
  }
  pen.context.globalAlpha = 1;
}

export function paintPlainLabels(pen, level) {
  for (const { text, at, align, leader } of level.labels) {
    pen.line(leader, pen.colours.faint, 1);
    if (pen.sees(...at, (LABEL_REACH * pen.em) / pen.camera.scale))
      pen.text(text, pen.camera.toScreen(...at), pen.em, { align });
  }
}

/** Returns where each label lies, for the pointer. */
export function paintLogic(pen, { logic, moment, chosen, pointed, lost }) {
  const { camera, colours, em } = pen;
  const targets = [];
  const plated = (colour) => ({ fill: colour, ink: colours.paper });
  const label = (target, words, at, size, style) => {
    if (at[1] < -em || at[1] > camera.height + em) return;
    targets.push({ ...target, plate: pen.text(shortened(words), at, size, style) });
  };
  const usual = Math.min(1.25 * camera.scale, 1.6 * em);
  const inSight = (x, y) => pen.sees(x, y, LABEL_REACH);
  const plain = usual < LEGIBLE ? [] : [...logic.literals.keys()];
  const seen = plain.filter((index) => inSight(logic.literals[index].x, logic.literals[index].y));
  for (const index of [...seen.filter((each) => !pointed.literals.has(each)), ...pointed.literals]) {
    const { name, x, y } = logic.literals[index];
    const marked = pointed.literals.has(index);
    const size = marked ? Math.max(usual, em) : usual;
    const [across, down] = camera.toScreen(x, y);
    const style = marked
      ? plated(colours.path)
      : chosen.has(index)
        ? plated(colours.accent)
        : { fill: colours.sky };
    const room = marked ? undefined : ENTRANCE_ROOM * camera.scale;
    label({ literal: index }, name, [across, down - 0.8 * size], size, { ...style, room });
  }
  const small = Math.min(camera.scale, 1.4 * em);
  const clauses = (small < LEGIBLE ? [] : [...logic.clauses.keys()]).filter(
    (index) => index !== pointed.clause && inSight(...logic.clauses[index].at),
  );
  if (pointed.clause !== undefined) clauses.push(pointed.clause);
  for (const index of clauses) {
    pen.line(logic.clauses[index].leader, index === pointed.clause ? colours.path : colours.faint, 1);
  }
  for (const index of clauses) {
    const { pig, text, at, leader } = logic.clauses[index];
    const marked = index === pointed.clause;
    const dead = moment.gone.has(pig);
    const size = marked ? Math.max(small, em) : small;
    const [across, down] = camera.toScreen(...at);
    const colour = marked ? colours.path : dead ? colours.good : lost ? colours.bad : null;
    const words = `${dead ? "✓ " : lost ? "✗ " : ""}${text}`;
    const below = leader.length ? 0.68 * (size - camera.scale) : 0; // its top stays at the leader's end
    label({ clause: index }, words, [across - 0.3 * size, down + below], size, {
      align: "end",
      ...(colour ? plated(colour) : leader.length && { fill: colours.sky }),
    });
  }
  return targets;
}
