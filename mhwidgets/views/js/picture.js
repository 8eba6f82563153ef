// Paints a Scene on a canvas, and says which point of it lies under the pointer.

import { axisAt, FONT, paintAxes, plotBox, scale, valueAt } from "./axes.js";
import { paintLayer, shows } from "./layers.js";
import { context } from "./sheets.js";
import { textAt } from "./timing.js";

/**
 * What the page makes of an element. Light text means a dark page.
 * @param {Element} element
 * @param {Size} size
 * @returns {Look}
 */
export function lookOf(element, size) {
  const { color, fontFamily } = getComputedStyle(element);
  const [r, g, b] = (color.match(/[\d.]+/g) ?? []).map(Number);
  return { ...size, family: fontFamily, dark: r + g + b > 384 };
}

/** @type {(scene: Scene, dark: boolean) => (color: string) => string} */
export function tonesFor(scene, dark) {
  return (color) => scene.tones[color]?.[dark ? 1 : 0] ?? color;
}

export class Picture {
  /** @type {Map<Layer, Sheet>} */
  sheets = new Map();
  /** @type {Place[]} */
  places = [];
  /** @type {Scene | undefined} */
  scene;

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.canvas = canvas;
    this.ctx = context(canvas);
  }

  /**
   * @param {Scene} scene
   * @param {number | null} frame null for the whole run
   * @param {Look} look
   * @param {number} phase
   * @param {Proof} [proof] the same picture, painted in advance
   */
  paint(scene, frame, { width, height, zoom, cuts, family, dark }, phase, proof) {
    const { canvas, ctx, sheets } = this;
    if (scene !== this.scene) sheets.clear();
    this.scene = scene;
    const ratio = window.devicePixelRatio;
    const [across, down] = [Math.round(width * ratio), Math.round(height * ratio)];
    if (canvas.width !== across || canvas.height !== down) {
      Object.assign(canvas, { width: across, height: down });
      canvas.style.height = `${height}px`;
    }
    ctx.resetTransform();
    ctx.clearRect(0, 0, across, down);
    if (proof?.bitmap) {
      ctx.drawImage(proof.bitmap, 0, 0);
      this.places = proof.places;
      return;
    }
    ctx.scale(ratio, ratio);
    const time = { frame: frame ?? scene.frames, frames: scene.frames, phase };
    const common = { ctx, zoom, ratio, family, sheets, tone: tonesFor(scene, dark), ...time };
    this.places = scene.panels.map((panel) => {
      const [left, top, right, bottom] = stacked(panel, cuts).map(
        (at, i) => at * (i % 2 ? height : width),
      );
      const box = plotBox(common, panel, { left, top, right, bottom });
      const [xAxis, yAxis] = [axisAt(panel.x, frame), axisAt(panel.y, frame)];
      const x = scale(xAxis, box.left, box.right);
      const pen = { ...common, box, x, y: scale(yAxis, box.bottom, box.top) };
      ctx.save();
      ctx.beginPath();
      ctx.rect(box.left, box.top, box.right - box.left, box.bottom - box.top);
      ctx.clip();
      for (const layer of panel.layers) if (shows(layer, frame)) paintLayer(pen, layer);
      ctx.restore();
      if (!panel.bare) paintAxes(pen, xAxis, yAxis);
      paintTitle(pen, textAt(panel.title, pen.frame, pen.frames), left, right);
      return { panel, box };
    });
  }

  /**
   * The panel under the pointer, if it takes clicks.
   * @param {MouseEvent} event
   */
  placeAt({ offsetX: x, offsetY: y }) {
    return this.places.find(({ panel, box }) => {
      return panel.pick && x >= box.left && x <= box.right && y >= box.top && y <= box.bottom;
    });
  }
}

/**
 * A panel's cell once the strips between the cuts are stacked.
 * @type {(panel: Panel, cuts: number[]) => number[]}
 */
function stacked({ cell }, cuts) {
  const strip = cuts.findIndex((cut) => cut > cell[0]) - 1;
  const [from, to] = cuts.slice(strip);
  return cell.map((at, i) =>
    i % 2 ? (strip + at) / (cuts.length - 1) : (at - from) / (to - from),
  );
}

/**
 * @param {Place} place
 * @param {MouseEvent} event
 * @returns {Picked}
 */
export function pointAt({ panel, box }, { offsetX, offsetY }) {
  const x = valueAt(panel.x, (offsetX - box.left) / (box.right - box.left));
  const y = valueAt(panel.y, (box.bottom - offsetY) / (box.bottom - box.top));
  return { name: panel.pick, x, y };
}

/** @type {(pen: Pen, title: string, left: number, right: number) => void} */
function paintTitle({ ctx, box, zoom, family, tone }, title, left, right) {
  ctx.font = `bold ${FONT * zoom}px ${family}`;
  ctx.fillStyle = tone("text");
  ctx.textAlign = "center";
  ctx.textBaseline = "middle";
  const room = right - left - 8;
  const half = Math.min(ctx.measureText(title).width, room) / 2;
  const middle = Math.min((box.left + box.right) / 2, right - 4 - half);
  ctx.fillText(title, middle, box.top - 13 * zoom, room);
}
