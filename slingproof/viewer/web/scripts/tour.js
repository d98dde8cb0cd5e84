// The guided tour: a few parts of the level from close by, one at a time, and then the whole.
//
// A step has a `title` and a `text`. It may have a `box` to look at, a smaller `spot` to light, `times` in a
// recorded `turn` to play at a `speed`, a `clause` that is its subject, something to `paint`, and a function to
// call when it is `entered`.

import { byId, calm, say } from "./dom.js";

function paintSpotlight(pen, box, plates) {
  const { context, camera, colours, em } = pen;
  const [[left, top], [right, bottom]] = [camera.toScreen(box[0], box[3]), camera.toScreen(box[2], box[1])];
  context.save();
  for (const hole of [[left, top, right - left, bottom - top], ...plates]) {
    context.beginPath();
    context.rect(0, 0, camera.width, camera.height);
    context.roundRect(...hole, Math.min(em, hole[3] / 4));
    context.clip("evenodd");
  }
  Object.assign(context, { fillStyle: colours.sky, globalAlpha: 0.72 });
  context.fillRect(0, 0, camera.width, camera.height);
  context.restore();
}

/** `start` is the number of the step with which the page opens, if its address asks for the tour. */
export function connectTour(viewer, stage, stepsOf, start) {
  let [steps, at, before] = [null, null, null];

  function go(place) {
    if (place >= steps.length) return viewer.endTour();
    if (!viewer.touring) before = { last: viewer.game.last, time: viewer.time, unfilmed: viewer.unfilmed };
    const { title, text, box, times, turn, speed, clause, entered } = steps[place];
    at = place;
    Object.assign(viewer, { touring: true, unfilmed: false, featured: clause });
    viewer.pin(null);
    viewer.play(false);
    viewer.load(times ? turn : viewer.reel.root, 0);
    const [from, until] = (times ?? []).map((time) => viewer.game.starts.at(-1) + time);
    if (times && calm()) viewer.stopAt(until);
    else if (times) viewer.playExcerpt(from, until, speed);
    byId("tour-again").onclick = () => viewer.playExcerpt(from, until, speed);
    byId("tour-again").disabled = !times;
    byId("tour-back").disabled = !place;
    say(byId("tour-title"), `${place + 1} of ${steps.length} · ${title}`);
    say(byId("tour-text"), text);
    say(byId("tour-next"), place + 1 < steps.length ? "Next" : "Done");
    byId("viewer").classList.add("touring");
    stage.look(box);
    entered?.();
  }

  viewer.endTour = () => {
    if (!viewer.touring) return;
    Object.assign(viewer, { touring: false, unfilmed: before.unfilmed, playing: false, featured: undefined });
    viewer.load(before.last, before.time);
    byId("viewer").classList.remove("touring");
    viewer.pointSite?.(null);
    if (viewer.circuit) stage.follow(true);
    else stage.look();
  };
  stage.overlays.push((pen) => {
    if (!viewer.touring || !steps[at].box) return;
    steps[at].paint?.(pen);
    const plates = stage.targets.filter((each) => "clause" in each).map(({ plate }) => plate);
    paintSpotlight(pen, steps[at].spot ?? steps[at].box, viewer.circuit ? pen.claimed.slice(0, 1) : plates);
  });
  byId("tour").hidden = false;
  byId("tour").addEventListener("click", () => {
    steps = stepsOf(viewer);
    go(0);
    byId("tour-next").focus({ preventScroll: true });
  });
  byId("tour-next").addEventListener("click", () => go(at + 1));
  byId("tour-back").addEventListener("click", () => go(at - 1));
  byId("tour-end").addEventListener("click", viewer.endTour);
  if (start === null) return;
  steps = stepsOf(viewer);
  go(Math.min(Math.max(Number.parseInt(start, 10) || 1, 1), steps.length) - 1);
}
