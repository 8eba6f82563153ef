// One player on a page: legend, picture, playback controls and caption.

import { element, write } from "./dom.js";
import { Fit } from "./fit.js";
import { hearKey } from "./keys.js";
import { Legend } from "./legend.js";
import { lookOf, Picture, pointAt } from "./picture.js";
import { Proofs } from "./proofs.js";
import { textAt } from "./timing.js";
import { Transport } from "./transport.js";

const KEYS = "Full screen, where space plays and the arrow keys step";

export class View {
  canvas = element("canvas", { class: "mhw-canvas", role: "img", tabindex: "0" });
  caption = element("div", { class: "mhw-caption" });
  root = element("div", { class: "mhw-player" });
  fullScreen = element("button", { type: "button", class: "mhw-full", title: KEYS }, "Full screen");
  legend = new Legend();
  picture = new Picture(this.canvas);
  proofs = new Proofs();
  fit = new Fit({ ...this, legend: this.legend.root });
  /** @type {Scene | undefined} */
  scene;
  /** @type {Look | undefined} kept between paints, since reading it makes the browser lay out the page */
  look;
  /** What surrounds the player is known only once it is on the page. */
  watched = new WeakSet();
  request = 0;
  stale = true;
  /** Whether the scene has come since the picture was last fitted. */
  fresh = true;

  /**
   * @param {HTMLElement} parent
   * @param {{moved?: () => void, picked?: (point: Picked) => void}} listeners
   */
  constructor(parent, { moved, picked } = {}) {
    this.transport = new Transport(() => {
      this.refresh();
      moved?.();
    });
    const bar = element("div", { class: "mhw-bar" }, this.transport.root, this.fullScreen);
    // The caption comes last, so that a longer one moves nothing.
    this.root.append(this.legend.root, this.canvas, bar, this.caption);
    this.fullScreen.hidden = !document.fullscreenEnabled;
    this.fullScreen.onclick = this.toggleFullScreen;
    parent.append(this.root);
    if (picked) this.watchPointer(picked);

    this.resizes = new ResizeObserver(this.restyle);
    this.resizes.observe(this.root);
    this.themes = new MutationObserver(this.restyle);
    this.themes.observe(document.body, { attributes: true });
    this.scheme = matchMedia("(prefers-color-scheme: dark)");
    this.scheme.addEventListener("change", this.restyle);
    window.addEventListener("resize", this.restyle); // as when the pixel ratio changes
    window.addEventListener("keydown", this.onKey, true);
    document.addEventListener("fullscreenchange", this.restyle);
  }

  /** @param {Scene} scene */
  load(scene) {
    this.scene = scene;
    this.canvas.setAttribute("aria-label", `${scene.description} ${scene.summary}`);
    this.transport.load(scene);
    if (!this.fit.held) [this.fresh, this.look] = [true, undefined];
    // At once, so that the work is done by the next screen refresh and does not start there.
    cancelAnimationFrame(this.request);
    this.stale = true;
    this.paint();
  }

  /** @param {Scene[]} scenes those that may be loaded next */
  expect(scenes) {
    const { look, transport } = this;
    if (look?.width && !transport.playing) this.proofs.keep(scenes, transport.frame, look);
    else this.proofs.drop();
  }

  /** Paints at the next screen refresh: once, however often it is asked. */
  refresh = () => {
    this.stale = true;
    this.request ||= requestAnimationFrame(this.paint);
  };

  restyle = () => {
    this.look = undefined;
    this.refresh();
  };

  onKey = (/** @type {KeyboardEvent} */ event) => hearKey(event, this.fit.stage, this.transport);

  toggleFullScreen = async () => {
    if (document.fullscreenElement) await document.exitFullscreen();
    else await this.fit.stage.requestFullscreen();
    this.canvas.focus({ preventScroll: true }); // on the button, space would press it again
  };

  /** @param {Scene} scene */
  measure(scene) {
    const { fit, canvas } = this;
    const full = fit.stage.matches(":fullscreen");
    write(this.fullScreen, full ? "Exit" : "Full screen");
    // Or a click on an empty spot would hand the keys to the notebook, out of sight behind.
    if (full) fit.stage.tabIndex = -1;
    else fit.stage.removeAttribute("tabindex");
    for (const box of [fit.stage, fit.pane]) {
      if (box && !this.watched.has(box)) this.resizes.observe(box);
      if (box) this.watched.add(box);
    }
    this.legend.show(scene, this.transport.frame, lookOf(canvas, fit.size));
    const size = fit.measure(scene, this.fresh);
    this.fresh = false;
    return lookOf(canvas, size);
  }

  paint = () => {
    const { scene, transport } = this;
    const before = transport.frame;
    transport.tick();
    const { frame, playing } = transport;
    const phase = transport.phase();
    const moved = this.root.hasAttribute("data-moving");
    const moving = this.root.toggleAttribute("data-moving", phase < 1);
    this.request = playing || moving ? requestAnimationFrame(this.paint) : 0;
    if (!scene) return;
    this.look ??= this.measure(scene);
    if (!this.look.width || (!this.stale && !moved && frame === before)) return;
    if (this.stale) this.legend.show(scene, frame, this.look);
    this.stale = false;
    const proof = moving ? undefined : this.proofs.find(scene, frame, this.look);
    this.picture.paint(scene, frame, this.look, phase, proof);
    this.caption.setAttribute("aria-live", playing ? "off" : "polite");
    const words = frame === null ? scene.summary : textAt(scene.caption, frame, scene.frames);
    write(this.caption, words);
    this.root.dataset.paints = String(Number(this.root.dataset.paints ?? 0) + 1);
  };

  /** @param {(point: Picked) => void} picked */
  watchPointer(picked) {
    const { canvas, picture } = this;
    /** @type {ReturnType<Picture["placeAt"]>} */
    let held;
    canvas.onpointerdown = (event) => {
      const place = event.button === 0 ? picture.placeAt(event) : undefined;
      if (!place) return;
      picked(pointAt(place, event));
      if (!place.panel.drag) return;
      held = place;
      canvas.setPointerCapture(event.pointerId);
    };
    canvas.onpointermove = (event) => {
      if (held) picked(pointAt(held, event));
      else canvas.style.cursor = picture.placeAt(event) ? "crosshair" : "";
    };
    canvas.onpointerup = canvas.onpointercancel = () => {
      held = undefined;
    };
  }

  close() {
    cancelAnimationFrame(this.request);
    this.proofs.drop();
    this.resizes.disconnect();
    this.themes.disconnect();
    this.scheme.removeEventListener("change", this.restyle);
    window.removeEventListener("resize", this.restyle);
    window.removeEventListener("keydown", this.onKey, true);
    document.removeEventListener("fullscreenchange", this.restyle);
    this.root.remove();
  }
}
