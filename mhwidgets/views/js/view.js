// One player on a page: legend, picture, caption and playback controls.

import { element, write } from "./dom.js";
import { Legend } from "./legend.js";
import { Picture, pointAt } from "./picture.js";
import { textAt } from "./timing.js";
import { Transport } from "./transport.js";

export class View {
  canvas = element("canvas", { class: "mhw-canvas", role: "img" });
  caption = element("div", { class: "mhw-caption" });
  root = element("div", { class: "mhw-player" });
  legend = new Legend();
  picture = new Picture(this.canvas);
  /** @type {Scene | undefined} */
  scene;
  request = 0;
  stale = true;

  /**
   * @param {HTMLElement} parent
   * @param {{moved?: () => void, picked?: (point: Picked) => void}} listeners
   */
  constructor(parent, { moved, picked } = {}) {
    this.transport = new Transport(() => {
      this.refresh();
      moved?.();
    });
    this.root.append(this.legend.root, this.canvas, this.caption, this.transport.root);
    parent.append(this.root);
    if (picked) this.watchPointer(picked);

    this.resizes = new ResizeObserver(this.refresh);
    this.resizes.observe(this.root);
    this.themes = new MutationObserver(this.refresh);
    this.themes.observe(document.body, { attributes: true });
    this.scheme = matchMedia("(prefers-color-scheme: dark)");
    this.scheme.addEventListener("change", this.refresh);
    window.addEventListener("resize", this.refresh); // as when the pixel ratio changes
  }

  /** @param {Scene} scene */
  load(scene) {
    this.scene = scene;
    this.canvas.setAttribute("aria-label", `${scene.description} ${scene.summary}`);
    this.transport.load(scene);
    this.refresh();
  }

  /** Paints at the next screen refresh: once, however often it is asked. */
  refresh = () => {
    this.stale = true;
    this.request ||= requestAnimationFrame(this.paint);
  };

  paint = () => {
    const { scene, transport } = this;
    const before = transport.frame;
    transport.tick();
    const { frame, playing } = transport;
    this.request = playing ? requestAnimationFrame(this.paint) : 0;
    if (!scene || (!this.stale && frame === before)) return;
    if (this.stale) this.legend.show(scene, frame);
    this.stale = false;
    this.picture.paint(scene, frame);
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
    this.resizes.disconnect();
    this.themes.disconnect();
    this.scheme.removeEventListener("change", this.refresh);
    window.removeEventListener("resize", this.refresh);
    this.root.remove();
  }
}
