// The player as an anywidget: ties a View to the traits of player.py.

import { unpack } from "./unpack.js";
import { View } from "./view.js";

export { mountPage } from "./page.js";

/**
 * Jupyter takes the arrow keys and Enter for its own shortcuts, unless the target is marked. While
 * one of our controls has the focus they belong to it. Shift+Enter still runs the cell.
 * @param {KeyboardEvent} event
 */
function claimKey({ target, key, shiftKey, ctrlKey, metaKey, altKey }) {
  if (!(target instanceof Element && target.closest(".mhw-controls, .mhw-player"))) return;
  const plain = !(shiftKey || ctrlKey || metaKey || altKey) && key !== "Escape";
  target.toggleAttribute("data-lm-suppress-shortcuts", plain);
}

/** @param {{model: Model, el: HTMLElement}} widget */
function render({ model, el }) {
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

  const load = () => {
    const packed = model.get("packed");
    if (!packed) return;
    // Copied, since typed arrays need an aligned start and a message's buffer has none.
    const { buffer, byteOffset, byteLength } = packed.buffer;
    view.load(unpack(JSON.parse(packed.scene), buffer.slice(byteOffset, byteOffset + byteLength)));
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
  const listeners = Object.entries({ packed: load, frame: seek, playing: playOrPause });
  for (const [name, listener] of listeners) model.on(`change:${name}`, listener);
  const keys = (/** @type {KeyboardEvent} */ event) => claimKey(event); // this view's own listener
  window.addEventListener("keydown", keys, true);
  load();
  seek();

  return () => {
    for (const [name, listener] of listeners) model.off(`change:${name}`, listener);
    window.removeEventListener("keydown", keys, true);
    view.close();
  };
}

export default { render };
