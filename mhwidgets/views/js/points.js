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

/** @type {Map<string, Int32Array>} */
const sprites = new Map();

/**
 * One marker's inked pixels, in threes: across and down from its centre, and how dark.
 * @param {string} kind
 * @param {number} radius in device pixels
 */
function sprite(kind, radius) {
  const key = `${kind} ${Math.round(radius * 4)}`;
  let found = sprites.get(key);
  if (!found) {
    const reach = Math.ceil(1.2 * radius + 1);
    const side = 2 * reach + 1;
    const ctx = context(
      Object.assign(document.createElement("canvas"), { width: side, height: side }),
    );
    marker(ctx, kind, reach + 0.5, reach + 0.5, radius);
    const ink = ctx.getImageData(0, 0, side, side).data.filter((_, at) => at % 4 === 3);
    found = Int32Array.from(
      [...ink].flatMap((dark, at) =>
        dark > 8 ? [(at % side) - reach, Math.floor(at / side) - reach, dark] : [],
      ),
    );
    sprites.set(key, found);
  }
  return found;
}

/**
 * Inks one marker, and takes no notice of what falls outside the image.
 * @type {(pixels: Uint8Array, width: number, height: number, x: number, y: number, shape: Int32Array, strength: number) => void}
 */
function press(pixels, width, height, x, y, shape, strength) {
  for (let k = 0; k < shape.length; k += 3) {
    const across = x + shape[k];
    const down = y + shape[k + 1];
    if (across < 0 || across >= width || down < 0 || down >= height) continue;
    const at = 4 * (down * width + across) + 3;
    pixels[at] += ((255 - pixels[at]) * shape[k + 2] * strength + 32768) >> 16;
  }
}

/**
 * Writes the markers straight into pixels, which is many times quicker than a path for each.
 * @type {(pen: Pen, layer: PointsLayer, start: number, end: number) => void}
 */
function stamp(pen, layer, start, end) {
  const { box, ratio, x, y } = pen;
  const sheet = sheetFor(pen, layer, [start, end]);
  const { width, height } = sheet.ctx.canvas;
  if (!sheet.image) {
    sheet.image = new ImageData(width, height);
    new Uint32Array(sheet.image.data.buffer).fill(clearPixel(pen.tone(layer.color)));
  }
  const pixels = new Uint8Array(sheet.image.data.buffer);
  const strength = Math.round(layer.alpha * 256);
  let size = 0;
  let shape = sprite("dot", 0);
  let [top, bottom] = [Infinity, -Infinity];
  for (let i = sheet.end; i < end; i++) {
    if (layer.where?.[i] === 0 || !(layer.size[i] > 0)) continue;
    const px = Math.floor((x(layer.x[i]) - box.left) * ratio);
    const py = Math.floor((y(layer.y[i]) - box.top) * ratio);
    if (Number.isNaN(px + py)) continue;
    if (layer.size[i] !== size) {
      size = layer.size[i];
      shape = sprite(layer.marker, size * pen.zoom * ratio);
    }
    press(pixels, width, height, px | 0, py | 0, shape, strength);
    top = Math.min(top, py + (shape[1] ?? 0));
    bottom = Math.max(bottom, py + (shape[shape.length - 2] ?? 0));
  }
  if (top <= bottom) sheet.ctx.putImageData(sheet.image, 0, 0, 0, top, width, bottom - top + 1);
  sheet.end = end;
  sheet.top = Math.min(sheet.top ?? top, top);
  sheet.bottom = Math.max(sheet.bottom ?? bottom, bottom);
  layDown(pen, sheet);
}
