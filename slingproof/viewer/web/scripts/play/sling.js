// Aiming by hand. The preview is the parabola of free flight; what the bird hits is for the server to say.

import { byId } from "../dom.js";
import { plumage } from "../stage/birds.js";
import { paintWaitingBird } from "../stage/bodies.js";

const GRIP = 2; // rem around the slingshot in which a press takes the bird
const PULL = 6; // rem for full strength, or less where a finger would leave the screen
const SLACK = 0.08; // of full strength; a bird let go closer than this is put back
const POINTS = 48;

const velocity = ({ angle, speed }) =>
  [Math.cos, Math.sin].map((part) => speed * part((angle * Math.PI) / 180));

function flown({ flight: { x, y, back, sag, gravity } }, shot, time) {
  const [across, up] = velocity(shot);
  return [x + across * (time - back), y + up * (time - back) - sag * time - (gravity * time ** 2) / 2];
}

export function parabola(level, shot, floor = level.ground ?? level.bounds[1]) {
  const [{ slingshot, bounds }, { gravity }] = [level, level.flight];
  const [, up] = velocity(shot);
  const drop = Math.max(0, slingshot.y - floor);
  const flight = gravity
    ? (up + Math.sqrt(up ** 2 + 2 * gravity * drop)) / gravity
    : (bounds[2] - bounds[0]) / (shot.speed || 1);
  return Array.from({ length: POINTS + 1 }, (_, point) => flown(level, shot, (flight * point) / POINTS));
}

export class Sling {
  hand = null; // where the bird is held, on the screen
  shown = false;
  typedTap = false; // otherwise a tap in the field belongs to another shot, and a drag drops it

  /** `game` says whether a bird is `ready`, and can `fire`; and whether one is `tappable`, and can `tap`. */
  constructor(viewer, stage, game) {
    Object.assign(this, { viewer, stage, game });
    const { maxSpeed } = viewer.level.slingshot;
    Object.assign(byId("strength"), { max: maxSpeed, value: Math.floor(8 * maxSpeed) / 10 });
    for (const id of ["angle", "strength", "tap"]) {
      byId(id).addEventListener("keydown", ({ key }) => key === "Enter" && byId("fire").click());

      byId(id).addEventListener("input", () => this.preview(true));
    }
    byId("tap").addEventListener("input", () => {
      this.typedTap = true;
    });
    stage.sling = this;
    stage.overlays.push((pen) => this.paint(pen));
  }

  get shot() {
    const tap = byId("tap").disabled || byId("tap").value === "" ? null : byId("tap").valueAsNumber;
    return { angle: byId("angle").valueAsNumber, speed: byId("strength").valueAsNumber, tap };
  }

  aim({ angle, speed, tap }) {
    [byId("angle").value, byId("strength").value, byId("tap").value] = [angle, speed, tap ?? ""];
    this.typedTap &&= Boolean(this.hand);
    this.preview(true);
  }

  /** After a shot, whose tap was meant for that bird alone. */
  clear() {
    [byId("tap").value, this.typedTap] = ["", false];
    this.preview(false);
  }

  preview(shown) {
    this.shown = shown;
    this.viewer.changed();
  }

  /** The dotted line, while it is shown. */
  get line() {
    const [{ level, logic, moment }, { shot }] = [this.viewer, this];
    const waits = this.game.ready && (moment.over || !moment.index);
    const isShown = waits && this.shown && Number.isFinite(shot.angle + shot.speed);
    return isShown ? parabola(level, shot, logic?.literals[0].y) : null;
  }

  /** The top of a typed or hinted shot's line. During a drag there is none, so that the camera holds still. */
  get apex() {
    const isAllowed = !this.hand && byId("strength").validity.valid;
    return isAllowed && this.line ? Math.max(...this.line.map(([, y]) => y)) : undefined;
  }

  get origin() {
    const { x, y } = this.viewer.level.slingshot;
    return this.stage.camera.toScreen(x, y);
  }

  /** Whether a drag from this point of the screen would take the bird. A click there never does. */
  grips(x, y) {
    const [across, down] = this.origin;
    return this.game.ready && Math.hypot(x - across, y - down) < GRIP * this.stage.em;
  }

  /** A press anywhere else taps a special bird in flight. Says whether it did. */
  tapped() {
    return this.viewer.playing && this.game.tappable && Boolean(this.game.tap());
  }

  pull(x, y) {
    if (!this.hand) this.viewer.seek(this.viewer.game.duration);
    const [across, down] = this.origin;
    const [dx, dy] = [across - x, y - down];
    const pull = Math.min(PULL * this.stage.em, Math.max(across - this.stage.em, GRIP * this.stage.em));
    const length = Math.hypot(dx, dy) / pull;
    const { maxSpeed } = this.viewer.level.slingshot;
    this.hand = [across - dx / Math.max(1, length), down + dy / Math.max(1, length)];
    this.taut = length > SLACK;
    const speed = Math.min(maxSpeed, Math.round(100 * maxSpeed * length) / 100);
    this.aim({
      angle: Math.round((Math.atan2(dy, dx) * 1800) / Math.PI) / 10,
      speed,
      tap: this.typedTap ? this.shot.tap : null,
    });
  }

  release() {
    if (!this.hand) return;
    this.cancel();
    if (this.taut) this.game.fire(this.shot);
  }

  cancel() {
    if (this.hand) this.preview(false);
    this.hand = null;
  }

  paint(pen) {
    const { level, moment } = this.viewer;
    if (!this.game.ready || (!moment.over && moment.index)) return;
    const { x, y } = level.slingshot;
    const { shot, line } = this;
    if (line) {
      pen.context.setLineDash([0, pen.em / 1.6]);
      pen.line(line, pen.colours.bird, pen.em / 3.2);
      pen.context.setLineDash([]);
      if (shot.tap !== null) {
        const place = pen.camera.toScreen(...flown(level, shot, shot.tap));
        pen.text("tap", place, 0.8 * pen.em, { ink: pen.colours.paper, fill: pen.colours.accent });
      }
    }
    const held = this.hand ? pen.camera.toLevel(...this.hand) : this.stage.perch;
    pen.line([[x - 0.2, y], held, [x + 0.2, y]], pen.colours.sling, 2);
    const look = plumage(level.birds[this.viewer.game.last.fired] ?? "red");
    paintWaitingBird(pen, look, held);
  }
}
