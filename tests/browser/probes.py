"""Scripts that watch a page from inside, for the tests and the benchmarks."""

# Counts what the player has started and not stopped. Its code is loaded from a blob: address.
LEFTOVERS = """
window.leftovers = new Set();
const ours = () => new Error().stack.includes("blob:");
const wrap = (owner, name, after) => {
  const original = owner[name];
  owner[name] = function (...args) {
    after(this ?? window, ...args);
    return original.apply(this, args);
  };
};
const listeners = [];
wrap(EventTarget.prototype, "addEventListener", (target, type, listener) => {
  if (!ours()) return;
  listeners.push({ target, type, listener });
  leftovers.add(listeners.at(-1));
});
wrap(EventTarget.prototype, "removeEventListener", (target, type, listener) => {
  for (const l of listeners) {
    if (l.target === target && l.type === type && l.listener === listener) leftovers.delete(l);
  }
});
for (const { prototype } of [ResizeObserver, MutationObserver]) {
  wrap(prototype, "observe", (observer) => ours() && leftovers.add(observer));
  wrap(prototype, "disconnect", (observer) => leftovers.delete(observer));
}
const request = requestAnimationFrame;
window.requestAnimationFrame = (callback) => {
  const id = request((time) => (leftovers.delete(id), callback(time)));
  if (ours()) leftovers.add(id);
  return id;
};
wrap(window, "cancelAnimationFrame", (_, id) => leftovers.delete(id));
"""

# Holds back every message to the kernel for `window.kernelDelay` milliseconds.
DELAY = """
const send = WebSocket.prototype.send;
WebSocket.prototype.send = function (data) {
  if (window.kernelDelay) setTimeout(() => send.call(this, data), window.kernelDelay);
  else send.call(this, data);
};
"""

# Sets `window.lag` to a promise of two times, in milliseconds from the next key press in a cell:
# until its canvas is painted or its image loaded, and until the browser's next frame is made.
# With `whole`, a half-done picture does not count.
LAG = """(cell, whole) => {
  window.lag = new Promise((resolve) => {
    let pressed;
    cell.addEventListener("keydown", (e) => (pressed = e.timeStamp), { once: true, capture: true });
    const done = () => {
      watcher.disconnect();
      cell.removeEventListener("load", loaded, true);
      const drawn = performance.now() - pressed;
      requestAnimationFrame(() => setTimeout(() => resolve([drawn, performance.now() - pressed])));
    };
    const loaded = () => pressed && done();
    let painted = false;
    const watcher = new MutationObserver((changes) => {
      painted ||= pressed && changes.some((change) => change.type === "attributes");
      if (painted && !(whole && cell.querySelector("progress"))) done();
    });
    watcher.observe(cell, { subtree: true, childList: true, attributeFilter: ["data-paints"] });
    cell.addEventListener("load", loaded, true);
  });
}"""
