// Paints markers, however many.

import { clearPixel, context, layDown, sheetFor } from "./sheets.js";

/** @type {(pen: Pen, layer: PointsLayer, start: number, end: number) => void} */
export function points(pen, layer, start, end) {
  if (end - start > 300) {
    stamp(pen, layer, start, end);
    return;
  }
  for (let i = start; i < end; i++) {
    const px = pen.x(layer.x[i]);
    const py = pen.y(layer.y[i]);
    if (Number.isNaN(px + py) || layer.where?.[i] === 0) continue;
    marker(pen.ctx, layer.marker, px, py, layer.size[i] * pen.zoom);
  }
}

/** @type {(ctx: CanvasRenderingContext2D, kind: string, x: number, y: number, r: number) => void} */
export function marker(ctx, kind, x, y, r) {
  ctx.beginPath();
  ctx.lineWidth = Math.max(1, Math.min(r / 2, 2.5));
  if (kind === "dot" || kind === "ring") ctx.arc(x, y, Math.max(r, 0), 0, 2 * Math.PI);
  else if (kind === "diamond") {
    const tip = 1.2 * r;
    ctx.moveTo(x - tip, y);
    ctx.lineTo(x, y - tip);
    ctx.lineTo(x + tip, y);
    ctx.lineTo(x, y + tip);
  } else {
    const slant = kind === "cross" ? r : 0;
    ctx.moveTo(x - r, y - slant);
    ctx.lineTo(x + r, y + slant);
    ctx.moveTo(x + slant, y - r);
    ctx.lineTo(x - slant, y + r);
  }
  if (kind === "dot" || kind === "diamond") ctx.fill();
  else ctx.stroke();
}

/** @type {Map<string, {reach: number, ink: Uint8ClampedArray}>} */
const sprites = new Map();

/**
 * One marker's pixels, out to `reach` from its centre.
 * @param {string} kind
 * @param {number} radius in device pixels
 */
function sprite(kind, radius) {
  const key = `${kind} ${Math.round(radius * 4)}`;
  let found = sprites.get(key);
  if (!found) {
    const reach = Math.ceil(kind === "dot" ? radius : 1.2 * radius + 1);
    const canvas = document.createElement("canvas");
    canvas.width = canvas.height = 2 * reach + 1;
    const ctx = context(canvas);
    marker(ctx, kind, reach + 0.5, reach + 0.5, radius);
    found = { reach, ink: ctx.getImageData(0, 0, canvas.width, canvas.height).data };
    sprites.set(key, found);
  }
  return found;
}

/**
 * Writes the markers straight into pixels, which is many times quicker than a path for each.
 * @type {(pen: Pen, layer: PointsLayer, start: number, end: number) => void}
 */
function stamp(pen, layer, start, end) {
  const { box, ratio } = pen;
  const sheet = sheetFor(pen, layer, [start, end]);
  const { width, height } = sheet.ctx.canvas;
  if (!sheet.image) {
    sheet.image = new ImageData(width, height);
    new Uint32Array(sheet.image.data.buffer).fill(clearPixel(pen.tone(layer.color)));
  }
  const pixels = sheet.image.data;
  const strength = layer.alpha / 255;
  let size = 0;
  let shape = sprite("dot", 0);
  for (let i = sheet.end; i < end; i++) {
    const px = Math.floor((pen.x(layer.x[i]) - box.left) * ratio);
    const py = Math.floor((pen.y(layer.y[i]) - box.top) * ratio);
    if (Number.isNaN(px + py) || layer.where?.[i] === 0 || !(layer.size[i] > 0)) continue;
    if (layer.size[i] !== size) {
      size = layer.size[i];
      shape = sprite(layer.marker, size * pen.zoom * ratio);
    }
    const { reach, ink } = shape;
    const [left, right] = [Math.max(px - reach, 0), Math.min(px + reach, width - 1)];
    for (let row = Math.max(py - reach, 0); row <= Math.min(py + reach, height - 1); row++) {
      let from = 4 * ((row - py + reach) * (2 * reach + 1) + left - px + reach) + 3;
      for (let to = 4 * (row * width + left) + 3; to <= 4 * (row * width + right) + 3; to += 4) {
        pixels[to] += (255 - pixels[to]) * ink[from] * strength;
        from += 4;
      }
    }
  }
  if (sheet.end < end) sheet.ctx.putImageData(sheet.image, 0, 0);
  sheet.end = end;
  layDown(pen, sheet);
}
