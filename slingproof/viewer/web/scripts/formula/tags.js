// The labels of a formula's level: literals over their wells, and clauses under their pigs. None covers another.

import { overlap } from "../stage/pen.js";
import { clauseStates } from "./values.js";

const MOST_TAGS = 250; // in sight
const FEW = 8; // clauses whose labels can be taken in at once
const PIT = 0.7; // m from a pig to below its pit
const MARKS = { dead: "✓ ", holds: "✓ ", survives: "✗ ", fails: "✗ " };
const shortened = (text) => (text.length > 48 ? `${text.slice(0, 47)}…` : text);

/** Type that can be read from afar, yet leaves room for the level on a phone. */
const sizeOf = ({ camera, em }) =>
  Math.min(Math.max(camera.scale, Math.min(1.1 * em, Math.max(0.75 * em, camera.height / 26))), 1.6 * em);

/** A pig is drawn larger than life if that is what it takes to see it, but stays clear of the next. */
export const pigSize = ({ camera, em }) => Math.min(Math.max(1.25 * camera.scale, em / 6), 0.9 * em);

/**
 * Places for these clauses' labels, from left to right, each as high under its pig as is free.
 * If one does not fit with its literals, or they are to be `brief`, all make do with their numbers.
 */
export function clauseTags(pen, { logic, level }, indices, brief = false) {
  const { camera } = pen;
  const [size, radius] = [sizeOf(pen), Math.max(pigSize(pen), PIT * camera.scale)];
  const placeOf = ({ x, y }) => camera.toScreen(x, y);
  const pigs = indices
    .map((index) => ({ index, at: placeOf(level.bodies[logic.clauses[index].pig]) }))
    .sort((a, b) => a.at[0] - b.at[0]);
  const others = level.pigs.length <= FEW ? level.pigs.map(placeOf) : []; // among many, no label could avoid all
  const deepest = Math.max(0.33 * camera.height, 5 * size);
  const attempt = (inFull) => {
    const places = [...pigs.map(({ at }) => at), ...others];
    const taken = places.map(([x, y]) => [x - radius, y - radius, 2 * radius, 2 * radius]);
    const [tags, leaders] = [[], []];
    for (const { index, at } of pigs) {
      const words = inFull ? `${index + 1}: ${shortened(logic.clauses[index].text)}` : `${index + 1}`;
      const [, , width, height] = pen.plate(`${inFull ? MARKS.dead : ""}${words}`, at, size);
      const left = at[0] - (inFull && width > 1.9 * camera.scale ? width - 0.6 * size : width / 2);
      const top = at[1] + radius + 1;
      let free = null;
      for (let drop = 3; !free && drop < (inFull || pigs.length <= FEW ? deepest : 3.2 * height); drop += 3) {
        const [plate, leader] = [
          [left, top + drop, width, height],
          [at[0], top, 0.5, drop],
        ];
        if (tags.some((tag) => overlap(tag.plate, leader))) break;
        const roomy = [left - 1, top + drop - 2, width + 2, height + 4];
        if (![taken, leaders].some((boxes) => boxes.some((box) => overlap(box, roomy))))
          free = { plate, leader };
      }
      if (inFull && (!free || width > 0.6 * camera.width)) return null;
      if (!free) continue;
      taken.push(free.plate);
      leaders.push(free.leader);
      tags.push({ index, words, inFull, size, ...free });
    }
    return tags;
  };
  return (!brief && attempt(true)) || attempt(false);
}

/** The clauses whose labels are placed together: all of a short formula, so that none moves as the camera pans. */
export function taggable(pen, { logic, level }) {
  const own = new Map(logic.clauses.map(({ pig }, index) => [pig, index]));
  const all = [...own].filter(([pig]) => pig !== null);
  const seen =
    all.length <= 40 ? all : all.filter(([pig]) => pen.sees(level.bodies[pig].x, level.bodies[pig].y, 2));
  return seen.length > MOST_TAGS ? [] : seen.map(([, index]) => index);
}

/** Returns where each label lies, for the pointer. */
export function paintLogic(pen, viewer) {
  return [...paintLiterals(pen, viewer), ...paintClauses(pen, viewer)];
}

function paintLiterals(pen, { logic, chosen, pointed }) {
  const { camera, colours } = pen;
  const roomy = 3.6 * camera.scale > (logic.literals.length > 12 ? 1.6 : 0.9) * pen.em;
  const size = roomy ? Math.min(1.15 * sizeOf(pen), 1.5 * camera.scale + 3) : sizeOf(pen);
  const room = roomy ? 4 * camera.scale - 0.7 * size : undefined;
  const targets = [];
  for (const literal of new Set([...pointed.literals, ...chosen, ...logic.literals.keys()])) {
    const { name, x, y } = logic.literals[literal] ?? {};
    if (!name || !pen.sees(x, y, 4) || targets.length > MOST_TAGS) continue;
    const fill = pointed.literals.has(literal) ? colours.path : chosen.has(literal) ? colours.accent : null;
    const [across, down] = camera.toScreen(x, y);
    const style = fill ? { fill, ink: colours.paper } : { fill: colours.sky };
    const plate = pen.label(shortened(name), [across, down - 0.8 * size], size, { ...style, room });
    if (plate) targets.push({ literal, plate });
  }
  return targets;
}

function paintClauses(pen, viewer) {
  const { colours, context, camera } = pen;
  const { logic, level, pointed, conflict, show } = viewer;
  const stateOf = clauseStates(viewer);
  const indices = viewer.featured === undefined ? taggable(pen, viewer) : [viewer.featured];
  const tags = clauseTags(pen, viewer, indices, Boolean(viewer.pinned) && logic.clauses.length > FEW);
  const blamed = logic.clauses.findIndex(
    ({ pig }) => pig !== null && level.bodies[pig].id === show.comparison?.pig,
  );
  if (blamed >= 0) {
    const { x, y } = level.bodies[logic.clauses[blamed].pig];
    context.beginPath();
    context.arc(
      ...camera.toScreen(x, y),
      Math.max(1.5 * pigSize(pen), 0.6 * camera.scale, 8),
      0,
      2 * Math.PI,
    );
    pen.stroke(colours.bad, pen.em / 4);
  }
  const failed = indices.filter((index) => MARKS[stateOf(index)] === MARKS.fails);
  const isBare = (index) =>
    Number.isInteger(logic.clauses[index]?.pig) && !tags.some((tag) => tag.index === index && tag.inFull);
  const spelt = [[pointed.clause], [blamed], failed.length > FEW ? [] : failed].flatMap((stressed) =>
    clauseTags(pen, viewer, stressed.filter(isBare)),
  );
  const targets = [];
  for (const { index, words, inFull, size, plate, leader } of [...spelt, ...tags]) {
    if (targets.some(({ clause }) => clause === index) || !pen.claim(plate)) continue;
    const state = stateOf(index);
    const alarming = index === blamed || MARKS[state] === MARKS.fails;
    const lit = show.refuted ? colours.faint : colours.good; // nothing in a wrong level is a success
    const fill = index === pointed.clause ? colours.path : alarming ? colours.bad : state && lit;
    context.beginPath();
    context.moveTo(leader[0], leader[1]);
    context.lineTo(leader[0], leader[1] + leader[3]);
    context.roundRect(...plate, 0.35 * size);
    context.fillStyle = fill || colours.paper;
    context.fill();
    pen.stroke(fill || (conflict.has(index) ? colours.open : colours.faint), conflict.has(index) ? 2.5 : 1);
    const middle = [plate[0] + plate[2] / 2, plate[1] + plate[3] / 2];
    pen.text(`${(inFull && MARKS[state]) || ""}${words}`, middle, size, {
      ink: fill ? colours.paper : colours.ink,
    });
    targets.push({ clause: index, plate });
  }
  return targets;
}
