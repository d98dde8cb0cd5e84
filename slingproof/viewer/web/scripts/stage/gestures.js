// Mouse and touch on the stage: drag to pan, wheel or pinch to zoom, point to highlight, click to choose.

import { byId } from "../dom.js";

const CLICK = 6; // pixels that a press may wander

export function listenToPointers(viewer, stage) {
  const { canvas } = stage;
  const pressed = new Map();
  let wandered = 0;
  let held = null; // the slingshot, while a press that began on it lasts

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    canvas.setPointerCapture(event.pointerId);
    held?.cancel();
    held = !pressed.size && stage.sling?.grips(event.offsetX, event.offsetY) ? stage.sling : null;
    wandered = pressed.size || (!held && stage.sling?.tapped()) ? CLICK : 0;
    pressed.set(event.pointerId, [event.offsetX, event.offsetY]);
  });

  canvas.addEventListener("pointermove", (event) => {
    const [now, before] = [[event.offsetX, event.offsetY], pressed.get(event.pointerId)];
    if (!before) return hover(viewer, stage, now);
    const other = [...pressed.values()].find((place) => place !== before);
    const [across, down] = [now[0] - before[0], now[1] - before[1]];
    pressed.set(event.pointerId, now);
    wandered += Math.hypot(across, down);
    if (wandered < CLICK) return;
    if (held) return held.pull(...now);
    stage.steer((camera) => {
      if (!other) return camera.pan(across, down);
      const gap = ([x, y]) => Math.max(1, Math.hypot(x - other[0], y - other[1]));
      camera.zoom(gap(now) / gap(before), ...other);
    });
  });

  canvas.addEventListener("pointerup", (event) => {
    held?.release();
    held = null;
    if (!pressed.delete(event.pointerId) || wandered >= CLICK) return;
    const target = stage.pick(event.offsetX, event.offsetY);
    if (target?.body) viewer.select(target.body.key);
    else if (target?.entrance) viewer.enter?.(target.entrance);
    else if (target?.literal !== undefined) viewer.choose(target.literal);
    else if (target || viewer.pinned) viewer.showClause(target?.clause ?? null);
  });
  canvas.addEventListener("pointercancel", (event) => {
    held?.cancel();
    held = null;
    pressed.delete(event.pointerId);
  });
  canvas.addEventListener("pointerleave", () => {
    byId("tip").hidden = true;
    viewer.point(null);
  });

  canvas.addEventListener(
    "wheel",
    (event) => {
      // In a longer page the wheel scrolls, until the reader has turned to the level.
      const scrolls = window !== parent || document.documentElement.scrollHeight > innerHeight + 1;
      if (scrolls && !event.ctrlKey && document.activeElement !== canvas) return;
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1) * (event.ctrlKey ? 4 : 1);
      stage.steer((camera) => camera.zoom(Math.exp(-pixels / 450), event.offsetX, event.offsetY));
    },
    { passive: false },
  );
}

function hover(viewer, stage, [across, down]) {
  const target = stage.pick(across, down);
  const tip = byId("tip");
  tip.textContent = target?.body?.id ?? target?.entrance?.label ?? "";
  tip.hidden = !tip.textContent;
  Object.assign(tip.style, { left: `${across + 14}px`, top: `${down + 14}px` });
  stage.canvas.style.cursor = target ? "pointer" : "";
  viewer.pointSite?.(target?.entrance);
  viewer.point(target?.body ? null : target);
}
