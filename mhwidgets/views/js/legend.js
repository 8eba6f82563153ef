// The legend. It stands above the picture, so that it never hides a draw.

import { element } from "./dom.js";
import { paletteOf, shows } from "./layers.js";
import { tonesFor } from "./picture.js";
import { marker } from "./points.js";
import { context } from "./sheets.js";

export class Legend {
  root = element("div", { class: "mhw-legend" });
  drawn = "";

  /**
   * @param {Scene} scene
   * @param {number | null} frame
   * @param {Look} look
   */
  show(scene, frame, { dark }) {
    const tone = tonesFor(scene, dark);
    const keys = scene.panels.flatMap((panel) => panel.layers).filter((layer) => layer.key >= 0);
    keys.sort((a, b) => a.key - b.key);
    const wanted = keys.map((key) => [key.label, key.kind, tone(key.color), shows(key, frame)]);
    if (wanted.join() === this.drawn) return;
    this.drawn = wanted.join();
    const entries = keys.map((layer) => {
      const entry = element("span", { class: "mhw-key" }, swatch(layer, tone), layer.label);
      // A hidden entry keeps its room, so that the picture holds still when stepping begins.
      if (!shows(layer, frame)) Object.assign(entry.style, { visibility: "hidden", order: "1" });
      return entry;
    });
    this.root.replaceChildren(...entries);
  }
}

/**
 * @param {Layer} layer
 * @param {(color: string) => string} tone
 */
function swatch(layer, tone) {
  const canvas = element("canvas", { width: "78", height: "42", "aria-hidden": "true" });
  const ctx = context(canvas);
  ctx.scale(3, 3);
  ctx.fillStyle = ctx.strokeStyle = tone(layer.color);
  if (layer.kind === "Points") marker(ctx, /** @type {PointsLayer} */ (layer).marker, 13, 7, 4.5);
  else if (layer.kind === "Curve" || layer.kind === "Arrows") {
    ctx.lineWidth = 2.5;
    ctx.setLineDash(/** @type {Stroked} */ (layer).dash ? [6, 4] : []);
    ctx.moveTo(0, 7);
    ctx.lineTo(26, 7);
    ctx.stroke();
  } else if (layer.kind === "Field") {
    const palette = paletteOf(/** @type {FieldLayer} */ (layer), tone);
    const image = new ImageData(78, 42);
    const pixels = new Uint32Array(image.data.buffer);
    for (let i = 0; i < pixels.length; i++) pixels[i] = palette[1 + Math.round((i % 78) * 3.29)];
    ctx.putImageData(image, 0, 0);
  } else {
    ctx.globalAlpha = Math.max(layer.alpha, 0.25);
    ctx.fillRect(2, 1, 22, 12);
  }
  return canvas;
}
