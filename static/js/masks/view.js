// Draws the photo with the layers over it, at any zoom.

const OUTSIDE = [0, 0, 0, 110];
const UNTILLED = [0, 200, 255, 70];
const EDGE = [0, 200, 255, 255];
const TARGET = [255, 230, 0, 255];
const UNSURE = [255, 43, 214, 170];
const SAMPLES = [null, [181, 101, 29, 255], [0, 110, 255, 255]];
const CLEAR = [0, 0, 0, 0];
const MOST_SCALE = 24;

export class View {
  /** `scene` has the grid's `width` and `height`, its `inside` and `target` cells, and the `photos`. */
  constructor(canvas, scene, painting) {
    Object.assign(this, { canvas, scene, painting, scale: 1, x: 0, y: 0, corners: [], brush: null });
    this.shown = { mask: true, target: true, unsure: true, before: false, samples: false };
    this.overlay = Object.assign(document.createElement("canvas"), { width: scene.width, height: scene.height });
    this.pixels = new ImageData(scene.width, scene.height);
  }

  get fittingScale() {
    return Math.min(this.canvas.clientWidth / this.scene.width, this.canvas.clientHeight / this.scene.height);
  }

  /** Where in the grid a place on the screen is. */
  cellAt({ clientX, clientY }) {
    const box = this.canvas.getBoundingClientRect();
    return [(clientX - box.left - this.x) / this.scale, (clientY - box.top - this.y) / this.scale];
  }

  /** Zooms about a place on the screen, or the middle, and then shifts. The photo never leaves the view. */
  move(factor, about, [dx, dy] = [0, 0]) {
    const box = this.canvas.getBoundingClientRect();
    const [x, y] = this.cellAt(about || { clientX: box.left + box.width / 2, clientY: box.top + box.height / 2 });
    const scale = Math.max(this.fittingScale, Math.min(MOST_SCALE, this.scale * factor));
    const within = (offset, room) => (room > 0 ? room / 2 : Math.max(room, Math.min(0, offset)));
    this.x = within(this.x + x * (this.scale - scale) + dx, box.width - this.scene.width * scale);
    this.y = within(this.y + y * (this.scale - scale) + dy, box.height - this.scene.height * scale);
    this.scale = scale;
    this.draw();
  }

  /** Colours the cells of `box` anew, or all. */
  update(box) {
    const { width, height } = this.scene;
    const [left, top] = box ? [Math.max(0, box.left - 2), Math.max(0, box.top - 2)] : [0, 0];
    const [right, bottom] = box ? [Math.min(width, box.right + 2), Math.min(height, box.bottom + 2)] : [width, height];
    const data = this.pixels.data;
    for (let y = top; y < bottom; y++) {
      for (let at = y * width + left; at < y * width + right; at++) {
        const colour = this.colourOf(at, (at + y) % 6 < 2);
        for (let band = 0; band < 4; band++) data[4 * at + band] = colour[band];
      }
    }
    if (right > left && bottom > top) this.overlay.getContext("2d").putImageData(this.pixels, 0, 0, left, top, right - left, bottom - top);
    this.draw();
  }

  colourOf(at, isHatched) {
    const { inside, target, width } = this.scene;
    const { tilled, samples, unsure } = this.painting;
    if (!inside[at]) return OUTSIDE;
    if (this.shown.samples && samples[at]) return SAMPLES[samples[at]];
    if (this.shown.target && target[at] && !(target[at - 2] && target[at + 2] && target[at - 2 * width] && target[at + 2 * width])) return TARGET;
    if (this.shown.unsure && unsure[at] && isHatched) return UNSURE;
    if (!this.shown.mask || tilled[at]) return CLEAR;
    return tilled[at - 1] || tilled[at + 1] || tilled[at - width] || tilled[at + width] ? EDGE : UNTILLED;
  }

  draw() {
    if (!this.frame) this.frame = requestAnimationFrame(() => this.drawNow());
  }

  drawNow() {
    const { canvas, scale } = this;
    const density = window.devicePixelRatio || 1;
    const context = canvas.getContext("2d");
    const photo = this.scene.photos[this.shown.before ? "before" : "after"];
    this.frame = null;
    canvas.width = canvas.clientWidth * density;
    canvas.height = canvas.clientHeight * density;
    context.setTransform(scale * density, 0, 0, scale * density, this.x * density, this.y * density);
    if (photo.naturalWidth) context.drawImage(photo, 0, 0);
    context.imageSmoothingEnabled = scale < 2;
    context.imageSmoothingQuality = "high";
    context.drawImage(this.overlay, 0, 0);
    context.beginPath();
    for (const corner of this.corners) context.lineTo(...corner);
    const circle = ([x, y], radius) => {
      context.moveTo(x + radius, y);
      context.arc(x, y, radius, 0, 2 * Math.PI);
    };
    this.corners.forEach((corner, index) => circle(corner, (index ? 4 : 10) / scale));
    if (this.brush) circle(this.brush.at, this.brush.radius);
    for (const [colour, thickness] of [["#000", 4], ["#fff", 2]]) {
      context.strokeStyle = colour;
      context.lineWidth = thickness / scale;
      context.stroke();
    }
  }
}
