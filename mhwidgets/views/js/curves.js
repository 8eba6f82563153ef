// Paints lines, however long.

import { layDown, sheetFor } from "./sheets.js";
import { entry } from "./timing.js";

/**
 * @param {Pen} pen
 * @param {Stroked} layer
 */
export function setStroke({ ctx, zoom }, { width, dash }) {
  ctx.lineWidth = width * zoom;
  ctx.lineJoin = "round";
  ctx.setLineDash(dash ? [6 * zoom, 4 * zoom] : []);
}

/**
 * Starts a path through the rows, broken wherever one is hidden.
 * @param {Pen} pen
 * @param {Placed} layer
 * @param {number} start
 * @param {number} end
 */
export function trace({ ctx, x, y }, layer, start, end, closed = false) {
  let down = false;
  ctx.beginPath();
  for (let i = start; i < end; i++) {
    const px = x(layer.x[i]);
    const py = y(layer.y[i]);
    const shown = !Number.isNaN(px + py) && layer.where?.[i] !== 0;
    if (shown && down) ctx.lineTo(px, py);
    else if (shown) ctx.moveTo(px, py);
    else if (down && closed) ctx.closePath();
    down = shown;
  }
}

/** @type {(pen: Pen, layer: CurveLayer, start: number, end: number) => void} */
export function curve(still, layer, start, end) {
  const pen = moved(still, layer);
  const { ctx } = pen;
  if (layer.fill) {
    trace(pen, layer, start, end);
    ctx.globalAlpha = layer.fill * layer.alpha;
    ctx.fill();
    ctx.globalAlpha = layer.alpha;
  }
  if (layer.width === 0) return;
  const plain = !layer.dash && !layer.move && end - start > 400;
  const across = pen.x(layer.x[end - 1]) - pen.x(layer.x[start]);
  if (plain && layer.sorted && end - start > 2 * across) envelope(pen, layer, start, end);
  else if (plain && !layer.sorted && !layer.rows?.last && end - start > 2500) {
    const sheet = sheetFor(pen, layer, [start, end]);
    const { ratio, box } = pen;
    sheet.ctx.setTransform(ratio, 0, 0, ratio, -box.left * ratio, -box.top * ratio);
    sheet.ctx.strokeStyle = ctx.strokeStyle;
    sheet.ctx.globalAlpha = layer.alpha;
    stroke({ ...pen, ctx: sheet.ctx }, layer, Math.max(start, sheet.end - 1), end);
    sheet.end = end;
    layDown(pen, sheet);
  } else stroke(pen, layer, start, end);
}

/** @type {(pen: Pen, layer: CurveLayer) => Pen} */
function moved(pen, { move }) {
  if (!move) return pen;
  const [dx, dy, sx, sy] = [move.dx, move.dy, move.sx, move.sy].map(
    (values) => entry(values, pen.frame, pen.frames) ?? Number.NaN,
  );
  return { ...pen, x: (value) => pen.x(dx + sx * value), y: (value) => pen.y(dy + sy * value) };
}

/**
 * In short pieces, since a stroke's cost grows with how often it crosses itself.
 * @type {(pen: Pen, layer: CurveLayer, start: number, end: number) => void}
 */
function stroke(pen, layer, start, end) {
  const piece = layer.dash ? end - start : 64;
  setStroke(pen, layer);
  for (let first = start; first < end - 1; first += piece) {
    trace(pen, layer, first, Math.min(first + piece + 1, end));
    pen.ctx.stroke();
  }
}

/**
 * A line with many rows to a pixel: each column is filled from its lowest to its highest.
 * @type {(pen: Pen, layer: CurveLayer, start: number, end: number) => void}
 */
function envelope({ ctx, x, y, ratio, zoom }, layer, start, end) {
  const half = (layer.width * zoom) / 2;
  const columnOf = (/** @type {number} */ row) => Math.floor(x(layer.x[row]) * ratio);
  for (let first = start; first < end; ) {
    const column = columnOf(first);
    let next = first + 1; // the first row of a later column, found by bisection
    for (let beyond = end; next < beyond; ) {
      const middle = (next + beyond) >> 1;
      if (columnOf(middle) > column) beyond = middle;
      else next = middle + 1;
    }
    let low = Infinity;
    let high = -Infinity;
    for (let i = first; i <= Math.min(next, end - 1); i++) {
      if (layer.where?.[i] === 0) continue;
      if (layer.y[i] < low) low = layer.y[i];
      if (layer.y[i] > high) high = layer.y[i];
    }
    const gap = next < end ? columnOf(next) - column : 1;
    if (low <= high && next < end && (gap > 2 || next === first + 1)) {
      // On a log axis the first rows lie far apart.
      ctx.lineWidth = 2 * half;
      ctx.lineCap = "round";
      ctx.beginPath();
      ctx.moveTo(x(layer.x[first]), y(layer.y[first]));
      ctx.lineTo(x(layer.x[next]), y(layer.y[next]));
      ctx.stroke();
    } else if (low <= high) {
      ctx.fillRect(column / ratio, y(high) - half, gap / ratio, y(low) - y(high) + 2 * half);
    }
    first = next;
  }
}
