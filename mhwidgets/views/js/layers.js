// Paints each kind of layer. still/marks.py draws the same with no browser.

import { curve, setStroke, trace } from "./curves.js";
import { partsOf } from "./motion.js";
import { points } from "./points.js";
import { clearPixel, sheetFor } from "./sheets.js";

/**
 * @template {Layer} Kind
 * @typedef {(pen: Pen, layer: Kind, start: number, end: number) => void} Painter
 */

/** @type {Painter<BandLayer>} */
function band({ ctx, x, y }, layer, start, end) {
  const shown = (/** @type {number} */ i) =>
    layer.where?.[i] !== 0 &&
    !(Number.isNaN(layer.x[i]) || Number.isNaN(layer.low[i]) || Number.isNaN(layer.high[i]));
  ctx.beginPath();
  for (let i = start; i < end; i++) {
    /** @type {number[]} */
    const kept = []; // an unbroken stretch, with at most two rows to a pixel
    for (let last = -Infinity; i < end && shown(i); i++) {
      const px = x(layer.x[i]);
      if (Math.abs(px - last) < 0.5 && i < end - 1) continue;
      kept.push(i);
      last = px;
    }
    if (kept.length) ctx.moveTo(x(layer.x[kept[0]]), y(layer.low[kept[0]]));
    for (const row of kept) ctx.lineTo(x(layer.x[row]), y(layer.high[row]));
    for (const row of kept.reverse()) ctx.lineTo(x(layer.x[row]), y(layer.low[row]));
  }
  ctx.fill();
}

/** @type {Painter<ArrowsLayer>} */
function arrows(pen, layer, start, end) {
  const { ctx, x, y } = pen;
  setStroke(pen, layer);
  for (let i = start; i < end; i++) {
    const [x0, y0, x1, y1] = [x(layer.x[i]), y(layer.y[i]), x(layer.x1[i]), y(layer.y1[i])];
    const length = Math.hypot(x1 - x0, y1 - y0);
    if (!(length > 0) || layer.where?.[i] === 0) continue;
    const head = layer.head ? (6 + 2.5 * layer.width) * pen.zoom : 0;
    const [ux, uy] = [(x1 - x0) / length, (y1 - y0) / length];
    const shaft = Math.max(length - 0.8 * head, 0);
    ctx.beginPath();
    ctx.moveTo(x0, y0);
    ctx.lineTo(x0 + shaft * ux, y0 + shaft * uy);
    ctx.stroke();
    if (!head) continue;
    ctx.beginPath();
    ctx.moveTo(x1, y1);
    ctx.lineTo(x1 - head * (ux + 0.45 * uy), y1 - head * (uy - 0.45 * ux));
    ctx.lineTo(x1 - head * (ux - 0.45 * uy), y1 - head * (uy + 0.45 * ux));
    ctx.fill();
  }
}

/** @type {(pen: Pen, horizontal: boolean, across: number[], along: number[]) => void} */
function bar({ ctx, x, y }, horizontal, across, along) {
  const [left, right] = (horizontal ? along : across).map(x);
  const [bottom, top] = (horizontal ? across : along).map(y);
  ctx.rect(left, top, right - left, bottom - top);
}

/** @type {Painter<BarsLayer>} */
function bars(pen, layer, start, end) {
  pen.ctx.beginPath();
  for (let i = start; i < end; i++) {
    if (layer.where?.[i] === 0) continue;
    const across = [layer.at[i] - layer.thickness[i] / 2, layer.at[i] + layer.thickness[i] / 2];
    bar(pen, layer.horizontal, across, [layer.base[i], layer.value[i]]);
  }
  pen.ctx.fill();
}

/** @type {Painter<HistogramLayer>} */
function histogram(pen, { values, where, low, high, bins, least, horizontal }, start, end) {
  const width = (high - low) / bins;
  const counts = new Float64Array(bins);
  let total = 0;
  for (let i = start; i < end; i++) {
    const value = values[i];
    if (Number.isNaN(value) || where?.[i] === 0) continue;
    total++;
    if (value >= low && value <= high) counts[Math.min(((value - low) / width) | 0, bins - 1)]++;
  }
  pen.ctx.beginPath();
  counts.forEach((count, bin) => {
    const across = [low + bin * width, low + (bin + 1) * width];
    if (count) bar(pen, horizontal, across, [0, count / (Math.max(total, least) * width)]);
  });
  pen.ctx.fill();
}

/** @type {Painter<LabelsLayer>} */
function labels({ ctx, x, y, zoom, family, tone }, layer, start, end) {
  ctx.font = `${layer.bold ? "bold " : ""}${layer.size * zoom}px ${family}`;
  ctx.textAlign = layer.align;
  ctx.textBaseline = "middle";
  ctx.strokeStyle = tone("paper");
  ctx.lineJoin = "round";
  ctx.lineWidth = 4;
  for (let i = start; i < end; i++) {
    if (layer.where?.[i] === 0) continue;
    const text = layer.texts[i] ?? layer.texts[0];
    if (layer.halo) ctx.strokeText(text, x(layer.x[i]), y(layer.y[i]));
    ctx.fillText(text, x(layer.x[i]), y(layer.y[i]));
  }
}

/** @type {Painter<ShapesLayer>} */
function shapes(pen, layer) {
  trace(pen, layer, 0, layer.length, true);
  pen.ctx.fill();
  if (!layer.edge) return;
  pen.ctx.strokeStyle = pen.tone(layer.edge);
  pen.ctx.lineWidth = layer.width * pen.zoom;
  pen.ctx.stroke();
}

/**
 * A field's 256 colours as pixels, in the tone for the present page.
 * @param {FieldLayer} layer
 * @param {(color: string) => string} tone
 */
export function paletteOf(layer, tone) {
  const bytes = layer.palette.slice();
  const pixels = new Uint32Array(bytes.buffer);
  if (!layer.colormap) {
    pixels.fill(clearPixel(tone(layer.color)));
    for (let i = 3; i < bytes.length; i += 4) bytes[i] = layer.palette[i];
  }
  return pixels;
}

/** @type {Painter<FieldLayer>} */
function field(pen, layer) {
  const [images, height, width] = layer.shape;
  const index = images === 1 ? 0 : images - 1 - (pen.frames - pen.frame);
  if (index < 0) return;
  const sheet = sheetFor(pen, layer, [index, index], [width, height]);
  if (!sheet.image) {
    sheet.image = new ImageData(width, height);
    const pixels = new Uint32Array(sheet.image.data.buffer);
    const palette = paletteOf(layer, pen.tone);
    for (let row = 0; row < height; row++) {
      const from = (index * height + height - 1 - row) * width;
      for (let i = 0; i < width; i++) pixels[row * width + i] = palette[layer.levels[from + i]];
    }
    sheet.ctx.putImageData(sheet.image, 0, 0);
  }
  const [left, right] = layer.extent.slice(0, 2).map(pen.x);
  const [bottom, top] = layer.extent.slice(2).map(pen.y);
  pen.ctx.imageSmoothingEnabled = layer.smooth;
  pen.ctx.drawImage(sheet.ctx.canvas, left, top, right - left, bottom - top);
}

/** @type {Record<string, Painter<any>>} */
const PAINTERS = {
  Arrows: arrows,
  Band: band,
  Bars: bars,
  Curve: curve,
  Field: field,
  Histogram: histogram,
  Labels: labels,
  Points: points,
  Shapes: shapes,
};

/**
 * @param {Pen} pen
 * @param {Layer} layer
 */
export function paintLayer(pen, layer) {
  const { ctx } = pen;
  for (const [part, start, end] of partsOf(layer, pen)) {
    ctx.save();
    ctx.fillStyle = ctx.strokeStyle = pen.tone(layer.color);
    ctx.globalAlpha = layer.alpha;
    PAINTERS[layer.kind](pen, part, start, end);
    ctx.restore();
  }
}

/**
 * @param {Layer} layer
 * @param {number | null} frame null for the whole run
 */
export function shows(layer, frame) {
  return layer.only !== (frame === null ? "step" : "whole");
}
