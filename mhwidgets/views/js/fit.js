// Sizes the picture, so that controls, picture, Play and caption are in view together.

import { element } from "./dom.js";
import { textAt } from "./timing.js";

const WIDE = 800; // from this width, the controls stand beside the picture
const PHONE = 480; // below this width, panels that stood side by side are stacked
const LEAST = 240; // a lower picture cannot be read, so the page scrolls instead
const SPARE = 12;

/** @type {(value: number, low: number, high: number) => number} */
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

export class Fit {
  /** What the last fit depended on. */
  key = "";
  /** @type {Size} */
  size = { width: 0, height: 0, zoom: 1, cuts: [0, 1] };

  /** @param {Record<"root" | "canvas" | "legend" | "caption", HTMLElement>} parts */
  constructor(parts) {
    this.parts = parts;
  }

  /**
   * All that belongs together on the screen: an explorer, a page, or a player by itself.
   * @returns {HTMLElement}
   */
  get stage() {
    return this.parts.root.closest(".mhw-explorer, .mhw-page") ?? this.parts.root;
  }

  /** The part of Jupyter's window that scrolls. */
  get pane() {
    return this.stage.closest(".jp-WindowedPanel-outer, .jp-LinkedOutputView");
  }

  /** Whether the reader is dragging something, or has a slider or a seed under the arrow keys. */
  get held() {
    const keyed = ":is([role=slider], [type=range], [class*=mhw-ahead-] *):focus";
    return !!this.stage.querySelector(`${keyed}, :active`);
  }

  room() {
    const { stage, pane } = this;
    if (stage.matches(":fullscreen, .mhw-page")) return window.innerHeight;
    if (pane) return pane.clientHeight;
    // Colab and VS Code make an output's frame as tall as the output, so it says nothing.
    return window.top === window ? window.innerHeight : Infinity;
  }

  /**
   * @param {Scene} scene
   * @param {boolean} fresh whether the scene is new since the last fit
   */
  measure(scene, fresh) {
    const { stage } = this;
    const { root, canvas, legend, caption } = this.parts;
    const [room, full] = [this.room(), stage.matches(":fullscreen")];
    const wide = stage.toggleAttribute("data-wide", stage.clientWidth >= WIDE);
    const width = canvas.clientWidth;
    // ipywidgets draws the controls one by one, perhaps after the player.
    const key = [width, room, full, stage.querySelectorAll(".jupyter-widgets").length].join();
    if (key === this.key && !fresh) return this.size;
    // At one size of window the words' room only grows, so that the picture does not bob.
    if (key !== this.key) legend.style.minHeight = caption.style.minHeight = "";
    this.key = key;
    if (!width) return this.size; // out of sight, as in another tab
    stage.style.setProperty("--mhw-room", `${Math.min(room, screen.height * 4)}px`);
    const keys = Math.max(legend.getBoundingClientRect().height, legend.scrollHeight);
    legend.style.minHeight = `${Math.ceil(keys)}px`;
    caption.style.minHeight = `${tallestCaption(caption, scene)}px`;

    const spare = room - SPARE - (spanOf(stage, root, wide) - canvas.offsetHeight);
    const cuts = width < PHONE ? cutsOf(scene) : [0, 1];
    const strips = cuts.length - 1;
    const usual = clamp(width / 900, width < 600 ? 0.85 : 0.95, 1.2);
    const most = full ? Math.max(1.5 * scene.height * (width / 900), scene.height) : 0;
    const natural = strips * Math.max(scene.height * usual, most);
    const height = Math.floor(Math.min(natural, Math.max(spare, strips * LEAST)));
    const fitting = Math.min(width / 900, (1.15 * height) / scene.height);
    const zoom = clamp(fitting, Math.min(usual, 0.95), full ? Infinity : usual);
    this.size = { width, height, zoom, cuts };
    return this.size;
  }
}

/**
 * The height that must be in view. Unfolded controls and a long error do not count.
 * @type {(stage: HTMLElement, player: HTMLElement, wide: boolean) => number}
 */
function spanOf(stage, player, wide) {
  const edges = (/** @type {string} */ part) => stage.querySelector(part)?.getBoundingClientRect();
  const [controls, fold, message] = [".mhw-controls", ".mhw-fold", ".mhw-message"].map(edges);
  const span = player.getBoundingClientRect().bottom - stage.getBoundingClientRect().top;
  if (wide || !controls) return span + stage.scrollTop;
  const unfolded = fold ? controls.bottom - fold.bottom : 0;
  return span + stage.scrollTop - unfolded + Math.min(message?.height ?? 0, 44);
}

/**
 * Of the caption as it is, the summary, and the captions of some frames.
 * @type {(caption: HTMLElement, scene: Scene) => number}
 */
function tallestCaption(caption, { summary, caption: words, frames }) {
  const some = [0, 1, 2, 3, 4, 5, frames >> 1, frames - 1, frames];
  const texts = [summary, ...some.map((frame) => textAt(words, frame, frames))];
  const trials = texts.map((text) => element("div", { class: caption.className }, text));
  caption.after(...trials);
  const tallest = Math.max(...[caption, ...trials].map((each) => each.offsetHeight));
  for (const trial of trials) trial.remove();
  return tallest;
}

/**
 * Where the picture can be cut into upright strips, as shares of its width. No cut crosses a
 * panel, or parts one from the neighbour whose upright axis it reads, as a marginal histogram does.
 * @param {Scene} scene
 */
function cutsOf({ panels }) {
  const cuts = [0];
  for (const at of panels.map(({ cell }) => cell[0]).sort()) {
    const harms = panels.some(({ cell, y }) => {
      if (cell[0] !== at) return cell[0] < at && at < cell[2];
      const beside = panels.filter((other) => other.cell[2] === at && other.y.ticks.length);
      return !y.ticks.length && beside.some((p) => p.y.low === y.low && p.y.high === y.high);
    });
    if (!harms && at - cuts[cuts.length - 1] > 0.2 && at < 0.8) cuts.push(at);
  }
  return [...cuts, 1];
}
