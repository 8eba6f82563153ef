// Off-screen canvases, which keep long runs quick to paint.

/** @param {HTMLCanvasElement} canvas */
export function context(canvas) {
  const ctx = canvas.getContext("2d");
  if (!ctx) throw new Error("This browser cannot draw on a canvas.");
  return ctx;
}

/**
 * The layer's sheet, wiped unless it holds the first of the rows `start` to `end`.
 * @param {Pen} pen
 * @param {Layer} layer
 * @param {[number, number]} rows
 * @param {[number, number]} size in device pixels
 */
export function sheetFor(pen, layer, [start, end], [width, height] = deviceSize(pen)) {
  const key = [start, width, height, pen.x(1), pen.y(1), pen.tone(layer.color)].join();
  const old = pen.sheets.get(layer);
  if (old && old.key === key && old.end <= end) return old;
  const canvas = old?.ctx.canvas ?? document.createElement("canvas");
  canvas.width = width;
  canvas.height = height;
  /** @type {Sheet} */
  const sheet = { key, end: start, ctx: context(canvas) };
  pen.sheets.set(layer, sheet);
  return sheet;
}

/**
 * @param {Pen} pen
 * @returns {[number, number]}
 */
function deviceSize({ box, ratio }) {
  const pixels = (/** @type {number} */ length) => Math.max(1, Math.round(length * ratio));
  return [pixels(box.right - box.left), pixels(box.bottom - box.top)];
}

/**
 * @param {Pen} pen
 * @param {Sheet} sheet
 */
export function layDown({ ctx, box, ratio }, { ctx: { canvas }, top = 0, bottom = Infinity }) {
  const first = Math.max(top, 0);
  const rows = Math.min(bottom + 1, canvas.height) - first;
  if (rows <= 0) return;
  ctx.globalAlpha = 1;
  const { width } = canvas;
  ctx.drawImage(
    canvas,
    0,
    first,
    width,
    rows,
    box.left,
    box.top + first / ratio,
    width / ratio,
    rows / ratio,
  );
}

/**
 * A "#rrggbb" colour as a clear pixel, in the byte order of ImageData.
 * @param {string} color
 */
export function clearPixel(color) {
  const rgb = [1, 3, 5].map((at) => Number.parseInt(color.slice(at, at + 2), 16));
  return new Uint32Array(Uint8Array.from([...rgb, 0]).buffer)[0];
}
