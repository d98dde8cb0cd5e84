// Which part of the level is on the screen. The level's y runs up, and the screen's down.

const MOST_PIXELS_A_METRE = 4000;

export class Camera {
  x = 0;
  y = 0;
  scale = 1;
  least = 0;
  width = 1;
  height = 1;
  ground = null;

  toScreen(x, y) {
    return [this.width / 2 + (x - this.x) * this.scale, this.height / 2 - (y - this.y) * this.scale];
  }

  toLevel(across, down) {
    return [this.x + (across - this.width / 2) / this.scale, this.y - (down - this.height / 2) / this.scale];
  }

  get box() {
    return [...this.toLevel(0, this.height), ...this.toLevel(this.width, 0)];
  }

  /** The place and scale that show a box, with a border. */
  framing([left, bottom, right, top], share = 0.92) {
    const scale = share * Math.min(this.width / (right - left), this.height / (top - bottom));
    // Where there is room to spare, it goes to the sky and not to the ground.
    const lowest =
      this.ground === null ? bottom : Math.min(this.ground, bottom) + (0.3 * this.height) / scale;
    return {
      x: (left + right) / 2,
      y: Math.max((bottom + top) / 2, lowest),
      scale: Math.min(scale, MOST_PIXELS_A_METRE),
    };
  }

  /** Goes a share of the way to a framing, and says whether any way is left. */
  approach({ x, y, scale }, share = 1) {
    this.x += share * (x - this.x);
    this.y += share * (y - this.y);
    this.scale *= (scale / this.scale) ** share;
    return Math.hypot(x - this.x, y - this.y) * this.scale > 0.5 || Math.abs(scale / this.scale - 1) > 0.002;
  }

  pan(across, down) {
    this.x -= across / this.scale;
    this.y += down / this.scale;
  }

  zoom(factor, across = this.width / 2, down = this.height / 2) {
    const [x, y] = this.toLevel(across, down);
    this.scale = Math.min(Math.max(this.scale * factor, this.least), MOST_PIXELS_A_METRE);
    const [newAcross, newDown] = this.toScreen(x, y);
    this.pan(across - newAcross, down - newDown);
  }
}
