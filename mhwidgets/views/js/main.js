// The player as an anywidget: ties a View to the traits of player.py.

import { Ahead } from "./ahead.js";
import { unpack } from "./unpack.js";
import { View } from "./view.js";

export { mountPage } from "./page.js";
export { mountSite } from "./site.js";

/** @param {Candidate["packed"]} packed */
function read({ scene, buffer: { buffer, byteOffset, byteLength } }) {
  // Copied, since typed arrays need an aligned start and a message's buffer has none.
  return unpack(JSON.parse(scene), buffer.slice(byteOffset, byteOffset + byteLength));
}

/**
 * @param {{model: Model, el: HTMLElement}} widget
 * @param {Ahead} ahead
 */
function render({ model, el }, ahead) {
  let sending = false;
  /** @param {Record<string, unknown>} traits */
  const send = (traits) => {
    sending = true;
    for (const [name, value] of Object.entries(traits)) model.set(name, value);
    sending = false;
    model.save_changes();
  };
  /** @type {View} */
  const view = new View(el, {
    moved: () => send({ frame: view.transport.frame, playing: view.transport.playing }),
    picked: (point) => send({ picked: { ...point, stamp: performance.now() } }),
  });

  /** @type {Map<Candidate["packed"], Scene>} */
  let expected = new Map();
  const sceneOf = (/** @type {Candidate} */ { packed }) => expected.get(packed) ?? read(packed);
  /** @type {Watcher} */
  const watcher = {
    show(picture, value) {
      view.root.dataset.value = String(value); // the slider's, for those who test or time the page
      view.load(sceneOf(picture));
    },
    expect(next) {
      expected = new Map(next.map((picture) => [picture.packed, sceneOf(picture)]));
      view.expect([...expected.values()]);
    },
  };
  const seek = () => {
    if (sending) return;
    view.transport.set(model.get("frame"), view.transport.playing);
    view.refresh();
  };
  const playOrPause = () => {
    if (sending) return;
    const playing = model.get("playing");
    view.transport.set(view.transport.frame ?? (playing ? 0 : null), playing);
    view.refresh();
  };
  const listeners = Object.entries({ frame: seek, playing: playOrPause });
  for (const [name, listener] of listeners) model.on(`change:${name}`, listener);
  const unwatch = ahead.watch(watcher);
  seek();

  return () => {
    for (const [name, listener] of listeners) model.off(`change:${name}`, listener);
    unwatch();
    view.close();
  };
}

// anywidget calls this once for each Player, whose views then share what is held.
export default () => {
  /** @type {Ahead} */
  let ahead;
  return {
    /** @param {{model: Model}} widget */
    initialize({ model }) {
      ahead = new Ahead(model);
    },
    /** @param {{model: Model, el: HTMLElement}} widget */
    render: (widget) => render(widget, ahead),
  };
};
