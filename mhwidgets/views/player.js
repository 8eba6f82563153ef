// Built from js/ by `npm run build`. Edit the files there.

// ahead.js
var MARK = "mhw-ahead-";
var MOST_BYTES = 32e6;
var HAIR = 1e-4;
var LULL = 60;
var Ahead = class {
  /** @type {Map<string, Model>} the explorer's controls, by id */
  controls = /* @__PURE__ */ new Map();
  /** @type {Set<Watcher>} the player's views */
  views = /* @__PURE__ */ new Set();
  /** @type {Candidate[]} */
  held = [];
  /** @type {Candidate | undefined} */
  shown;
  token = Math.random();
  /** The slider that the reader is at, and whether by the pointer. */
  slider = "";
  pointing = false;
  /** Where it last was, in notches, and which way it went. */
  place = 0;
  heading = 0;
  asked = "";
  lull = 0;
  /** @param {Model} model the player's */
  constructor(model) {
    this.model = model;
  }
  /**
   * Gives a view its pictures, until the function that this returns is called.
   * @param {Watcher} view
   */
  watch(view) {
    if (!this.views.size) this.start();
    this.views.add(view);
    if (this.shown) view.show(this.shown, void 0);
    else this.answered();
    return () => {
      this.views.delete(view);
      if (!this.views.size) this.stop();
    };
  }
  start() {
    const { model } = this;
    const undo = [];
    let stopped = false;
    const listen = (owner, event, listener) => {
      owner.on(event, listener);
      undo.push(() => owner.off(event, listener));
    };
    listen(model, "change:packed", this.answered);
    listen(model, "change:standing", this.answered);
    listen(model, "msg:custom", this.offered);
    for (const type of ["pointerover", "pointerdown", "focusin", "keydown", "click", "change"]) {
      window.addEventListener(type, this.attend, true);
      undo.push(() => window.removeEventListener(type, this.attend, true));
    }
    for (const key of Object.keys(model.get("standing")?.at ?? {})) {
      const [id] = key.split(" ");
      const lend = async () => {
        const control = await model.widget_manager.get_model(id);
        if (stopped || !control) return;
        this.controls.set(id, control);
        if (model.get("sliders").includes(id)) listen(control, "change:value", this.moved);
      };
      lend().catch(() => {
      });
    }
    this.stop = () => {
      stopped = true;
      for (const each of undo) each();
      this.controls.clear();
      this.forget();
      this.shown = void 0;
      this.slider = "";
    };
  }
  stop() {
  }
  /** Scenes that are still on their way will be turned down too. */
  forget() {
    this.held = [];
    this.token = Math.random();
    this.expect();
  }
  /** Tells the views of the scenes that are one key press away. */
  expect = () => {
    clearTimeout(this.lull);
    this.lull = 0;
    const next = this.held.filter((held) => Math.abs(this.cost(held) - 1) < 0.5 && this.fits(held));
    for (const view of this.views) view.expect(next.slice(-2));
  };
  /** @param {Event} event anywhere on the page */
  attend = (event) => {
    const { type, target } = event;
    const hovers = type === "pointerover";
    if (hovers && /** @type {PointerEvent} */
    event.buttons) return;
    if (type === "focusin" && this.pointing) return;
    const under = this.sliderOf(target);
    const slider = under || (hovers ? this.sliderOf(document.activeElement) : "");
    if (!slider && this.slider) this.forget();
    if (slider !== this.slider) this.heading = 0;
    this.pointing = Boolean(under) && !["keydown", "focusin", "change"].includes(type);
    this.slider = slider;
    if (slider) this.place = this.notch(slider);
    this.ask();
  };
  /** @param {EventTarget | null} target */
  sliderOf(target) {
    const view = target instanceof Element ? target.closest(`[class*="${MARK}"]`) : null;
    const ids = (
      /** @type {string[]} */
      this.model.get("sliders") ?? []
    );
    return ids.find((id) => this.controls.has(id) && view?.classList.contains(MARK + id)) ?? "";
  }
  moved = () => {
    clearTimeout(this.lull);
    this.lull = 0;
    this.choose();
    if (!this.slider) return;
    const place = this.notch(this.slider);
    this.heading = Math.sign(place - this.place) || this.heading;
    this.place = place;
    this.ask();
  };
  answered = () => {
    const era = this.model.get("standing")?.era;
    this.held = this.held.filter(({ standing }) => standing?.era === era);
    if (!this.held.length) this.expect();
    this.choose();
    this.ask(true);
  };
  /** @type {(offer: Offer, buffers: DataView<ArrayBuffer>[]) => void} */
  offered = ({ token, slider, standing, scene }, [buffer]) => {
    if (token !== this.token || standing.era !== this.model.get("standing").era) return;
    this.model.send({ received: standing.at[`${slider} value`] });
    this.held.push({ slider, standing, packed: { scene, buffer } });
    const size = this.held.reduce((sum, { packed }) => sum + packed.buffer.byteLength, 0);
    this.choose();
    if (size > MOST_BYTES) this.forget();
  };
  /**
   * Shows whichever picture is nearest to where the sliders are, so that a late answer never takes
   * it back. The kernel's wins a tie, and so has the last word.
   */
  choose() {
    const { model, shown } = this;
    const own = { packed: model.get("packed"), standing: model.get("standing") };
    if (!own.packed) return;
    if (this.held.length) this.lull ||= setTimeout(this.expect, LULL);
    const rivals = this.held.filter((held) => this.fits(held) && this.isNear(held));
    if (shown?.standing && shown.standing.era === own.standing?.era) rivals.unshift(shown);
    let best = own;
    for (const rival of rivals) if (this.cost(rival) < this.cost(best) - HAIR) best = rival;
    this.shown = best;
    if (best.packed === shown?.packed) return;
    for (const view of this.views) view.show(best, best.standing?.at[`${this.slider} value`]);
  }
  /** @param {Candidate} candidate */
  cost({ standing }) {
    let notches = standing?.whole ? 0 : 3 * HAIR;
    for (const id of this.model.get("sliders") ?? []) {
      if (!standing || !this.controls.has(id)) continue;
      notches += Math.abs(this.notch(id, standing.at[`${id} value`]) - this.notch(id));
    }
    return notches;
  }
  /**
   * Whether there is still a kernel, and every other control is as it was for this scene.
   * @param {Candidate} held
   */
  fits({ slider = "", standing }) {
    const others = Object.entries(standing?.at ?? {}).filter(([key]) => key !== `${slider} value`);
    return this.isLive(slider) && others.every(([key, value]) => {
      const [id, trait] = key.split(" ");
      return JSON.stringify(this.controls.get(id)?.get(trait)) === JSON.stringify(value);
    });
  }
  /** @param {string} id */
  isLive(id) {
    const kernel = this.model.widget_manager.kernel;
    const gone = kernel === null || ["dead", "restarting", "autorestarting"].includes(kernel?.status ?? "");
    const control = this.controls.get(id);
    return !gone && control?.comm_live !== false;
  }
  /**
   * A scene is for its own notch. Under the pointer it also stands in for its neighbours.
   * @param {Candidate} held
   */
  isNear(held) {
    return this.cost(held) <= (this.dragging() ? 4 * this.stride() : 0.5) + HAIR;
  }
  dragging() {
    return this.pointing && Number.isFinite(this.scale(this.slider).last);
  }
  /** The notches between scenes. A pointer cannot tell thousands of them apart. */
  stride() {
    return this.dragging() ? Math.max(1, Math.round(this.scale(this.slider).last / 80)) : 1;
  }
  /** @param {string} id */
  scale(id) {
    const [min, max, step, base] = ["min", "max", "step", "base"].map(
      (trait) => this.controls.get(id)?.get(trait)
    );
    const [low, high] = [min ?? 0, max ?? Infinity];
    return { low, high, step, base, last: (high - low) / step };
  }
  /**
   * Where a value lies on a slider, in notches from its low end.
   * @param {string} id
   */
  notch(id, value = this.controls.get(id)?.get("value")) {
    const { low, step, base } = this.scale(id);
    return ((base ? Math.log(value) / Math.log(base) : value) - low) / step;
  }
  /** The values that the slider may take next and that are not held, the likeliest first. */
  wanted() {
    const { slider, heading } = this;
    const { low, high, step, base, last } = this.scale(slider);
    const [stride, dragging] = [this.stride(), this.dragging()];
    const here = Math.round(this.notch(slider) / stride);
    const count2 = dragging ? 16 : 8;
    const doubt = (by) => {
      const distance = Math.abs(by) * (by * heading < 0 ? 4 : 1);
      return dragging ? (distance + 8) * [1, 2, 1.5, 2][(here + by) % 4] : distance;
    };
    const have = this.held.filter((held) => held.slider === slider && this.fits(held)).map(({ standing }) => this.notch(slider, standing?.at[`${slider} value`]));
    return Array.from({ length: 65 }, (_, i) => 32 - i).filter((by) => by && here + by >= 0 && (here + by - 1) * stride < last - HAIR).sort((a, b) => doubt(a) - doubt(b)).slice(0, count2).map((by) => Math.min((here + by) * stride, last)).filter((notch) => !have.some((other) => Math.abs(other - notch) < HAIR)).map((notch) => Math.min(low + notch * step, high)).map((place) => base ? base ** place : place);
  }
  /** Tells the kernel what is wanted, if that is news. `again` is for a kernel that dropped it. */
  ask(again = false) {
    const { slider, token } = this;
    if (slider && this.model.get("standing")?.whole === false) return;
    const values = slider && this.isLive(slider) ? this.wanted() : [];
    const request = values.length ? { slider, token, values } : {};
    const words = values.length ? JSON.stringify(request) : "";
    if (words === this.asked && !(again && words)) return;
    this.asked = words;
    if (this.isLive(slider || this.model.get("sliders")[0])) this.model.send(request);
  }
};

// unpack.js
var ARRAYS = { f: Float32Array, d: Float64Array, B: Uint8Array };
function unpack(packed, buffer) {
  const ramps = /* @__PURE__ */ new Map();
  const read2 = (node) => {
    if (node === null || typeof node !== "object") return node;
    if (Array.isArray(node)) return node.map(read2);
    if (node.array === "ramp") {
      const key = `${node.first} ${node.rise} ${node.length}`;
      if (!ramps.has(key)) ramps.set(key, ramp(node.first, node.rise, node.length));
      return ramps.get(key);
    }
    if (node.array === "table") return lookUp(read2(node.table), read2(node.index));
    if (node.array in ARRAYS) return new ARRAYS[node.array](buffer, node.offset, node.length);
    const copy = {};
    for (const name in node) copy[name] = read2(node[name]);
    return copy;
  };
  return read2(packed);
}
function lookUp(table, index) {
  const values = new Float64Array(index.length);
  for (let i = 0; i < index.length; i++) values[i] = table[index[i]];
  return values;
}
function ramp(first, rise, length) {
  const values = new Float64Array(length).fill(first);
  if (rise) for (let i = 0; i < length; i++) values[i] += rise * i;
  return values;
}

// dom.js
function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}
function write(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

// timing.js
function rowsAt({ rows, length }, frame) {
  if (!rows) return [0, length];
  const stop = rows.ends ? rows.ends[frame] : Math.floor(rows.lead + rows.per * frame + 1e-9);
  let start = rows.last === null ? rows.skip : Math.max(rows.skip, stop - rows.last);
  if (rows.starts) start = rows.starts[frame];
  const end = Math.min(Math.max(stop, 0), length);
  return [Math.min(Math.max(start, 0), end), end];
}
function entry(values, frame, frames) {
  return typeof values === "number" ? values : values[values.length - 1 - (frames - frame)];
}
function textAt({ templates, pick, values }, frame, frames) {
  const now = /* @__PURE__ */ new Map();
  for (const [name, value] of Object.entries(values)) {
    if (typeof value === "string") now.set(name, value);
    else if (typeof value === "object" && "names" in value) {
      now.set(name, value.names[entry(value.index, frame, frames) ?? -1]);
    } else now.set(name, entry(value, frame, frames));
  }
  const template = templates[entry(pick, frame, frames) ?? -1];
  if (!template || [...now.values()].includes(void 0)) return "";
  return template.map((part) => typeof part === "string" ? part : fill(part, now.get(part.name) ?? "")).join("");
}
function fill({ sign, commas, digits, style }, value) {
  if (typeof value === "string") return value;
  if (Number.isNaN(value)) return "nan";
  const size = Math.abs(value);
  let text;
  if (size === Infinity) text = "inf";
  else if (style === "g") {
    const [lead, power] = size.toExponential(Math.max(digits - 1, 0)).split("e");
    const plain = Number(power) >= -4 && Number(power) < digits;
    const exponent = `e${power[0]}${power.slice(1).padStart(2, "0")}`;
    text = plain ? String(Number(`${lead}e${power}`)) : Number(lead) + exponent;
  } else text = style === "%" ? `${(100 * size).toFixed(digits)}%` : size.toFixed(digits);
  if (commas) text = text.replace(/^\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
  return (value < 0 ? "\u2212" : sign) + text;
}

// fit.js
var WIDE = 800;
var PHONE = 480;
var LEAST = 240;
var SPARE = 12;
var clamp = (value, low, high) => Math.min(Math.max(value, low), high);
var Fit = class {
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
    const key = [width, room, full, stage.querySelectorAll(".jupyter-widgets").length].join();
    if (key === this.key && !fresh) return this.size;
    if (key !== this.key) legend.style.minHeight = caption.style.minHeight = "";
    this.key = key;
    if (!width) return this.size;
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
    const fitting = Math.min(width / 900, 1.15 * height / scene.height);
    const zoom = clamp(fitting, Math.min(usual, 0.95), full ? Infinity : usual);
    this.size = { width, height, zoom, cuts };
    return this.size;
  }
};
function spanOf(stage, player, wide) {
  const edges = (part) => stage.querySelector(part)?.getBoundingClientRect();
  const [controls, fold, message] = [".mhw-controls", ".mhw-fold", ".mhw-message"].map(edges);
  const span = player.getBoundingClientRect().bottom - stage.getBoundingClientRect().top;
  if (wide || !controls) return span + stage.scrollTop;
  const unfolded = fold ? controls.bottom - fold.bottom : 0;
  return span + stage.scrollTop - unfolded + Math.min(message?.height ?? 0, 44);
}
function tallestCaption(caption, { summary, caption: words, frames }) {
  const some = [0, 1, 2, 3, 4, 5, frames >> 1, frames - 1, frames];
  const texts = [summary, ...some.map((frame) => textAt(words, frame, frames))];
  const trials = texts.map((text) => element("div", { class: caption.className }, text));
  caption.after(...trials);
  const tallest = Math.max(...[caption, ...trials].map((each) => each.offsetHeight));
  for (const trial of trials) trial.remove();
  return tallest;
}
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

// keys.js
var OURS = ".mhw-explorer, .mhw-controls, .mhw-player";
var TYPED = "textarea, select, [contenteditable], input:not([type=range])";
function hearKey(event, stage, { play, back, next, frames }) {
  const { target, key, shiftKey, ctrlKey, metaKey, altKey } = event;
  if (!(target instanceof Element)) return;
  const command = ctrlKey || metaKey || altKey;
  const alone = stage.matches(":fullscreen, .mhw-page");
  if (target.closest(OURS)) {
    target.toggleAttribute(
      "data-lm-suppress-shortcuts",
      !(command || shiftKey || key === "Escape")
    );
  }
  if (command || shiftKey || !frames || !(alone || stage.contains(target))) return;
  const owners = key === " " ? "button, summary, a" : "[role=slider], input";
  const button = { " ": play, ArrowLeft: back, ArrowRight: next }[key];
  if (!button || target.closest(`${TYPED}, ${owners}`)) return;
  event.preventDefault();
  if (!(event.repeat && button === play)) button.click();
}

// sheets.js
function context(canvas) {
  const ctx = canvas.getContext("2d");
  if (!ctx) throw new Error("This browser cannot draw on a canvas.");
  return ctx;
}
function sheetFor(pen, layer, [start, end], [width, height] = deviceSize(pen)) {
  const key = [start, width, height, pen.x(1), pen.y(1), pen.tone(layer.color)].join();
  const old = pen.sheets.get(layer);
  if (old && old.key === key && old.end <= end) return old;
  const canvas = old?.ctx.canvas ?? document.createElement("canvas");
  canvas.width = width;
  canvas.height = height;
  const sheet = { key, end: start, ctx: context(canvas) };
  pen.sheets.set(layer, sheet);
  return sheet;
}
function deviceSize({ box, ratio }) {
  const pixels = (length) => Math.max(1, Math.round(length * ratio));
  return [pixels(box.right - box.left), pixels(box.bottom - box.top)];
}
function layDown({ ctx, box, ratio }, { ctx: { canvas }, top = 0, bottom = Infinity }) {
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
    rows / ratio
  );
}
function clearPixel(color) {
  const rgb = [1, 3, 5].map((at) => Number.parseInt(color.slice(at, at + 2), 16));
  return new Uint32Array(Uint8Array.from([...rgb, 0]).buffer)[0];
}

// curves.js
function setStroke({ ctx, zoom }, { width, dash }) {
  ctx.lineWidth = width * zoom;
  ctx.lineJoin = "round";
  ctx.setLineDash(dash ? [6 * zoom, 4 * zoom] : []);
}
function trace({ ctx, x, y }, layer, start, end, closed = false) {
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
function curve(still, layer, start, end) {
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
function moved(pen, { move }) {
  if (!move) return pen;
  const [dx, dy, sx, sy] = [move.dx, move.dy, move.sx, move.sy].map(
    (values) => entry(values, pen.frame, pen.frames) ?? Number.NaN
  );
  return { ...pen, x: (value) => pen.x(dx + sx * value), y: (value) => pen.y(dy + sy * value) };
}
function stroke(pen, layer, start, end) {
  const piece = layer.dash ? end - start : 64;
  setStroke(pen, layer);
  for (let first = start; first < end - 1; first += piece) {
    trace(pen, layer, first, Math.min(first + piece + 1, end));
    pen.ctx.stroke();
  }
}
function envelope({ ctx, x, y, ratio, zoom }, layer, start, end) {
  const half = layer.width * zoom / 2;
  const columnOf = (row) => Math.floor(x(layer.x[row]) * ratio);
  for (let first = start; first < end; ) {
    const column = columnOf(first);
    let next = first + 1;
    for (let beyond = end; next < beyond; ) {
      const middle = next + beyond >> 1;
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

// motion.js
var MOST_ROWS = 300;
var PLACES = ["x", "y", "x1", "y1", "value"];
var mix = (from, to, share) => Number.isFinite(from + to) ? from + share * (to - from) : to;
function partsOf(layer, { frame, frames, phase }) {
  const { motion } = layer;
  const [start, end] = rowsAt(layer, frame);
  if (!motion || phase >= motion.stop) return [[layer, start, end]];
  const part = phase <= motion.start ? 0 : (phase - motion.start) / (motion.stop - motion.start);
  const share = part * part * (3 - 2 * part);
  if ("move" in layer) {
    return [[shifted(
      /** @type {CurveLayer} */
      layer,
      frame,
      frames,
      share
    ), start, end]];
  }
  const fresh = Math.max(start, rowsAt(layer, frame - 1)[1]);
  if (fresh >= end || end - fresh > MOST_ROWS) return [[layer, start, end]];
  const old = [layer, start, fresh];
  if (!share && (motion.kind !== "glide" || motion.x !== null)) return [old];
  if (layer.kind === "Histogram") return [old];
  if (layer.kind === "Curve") return [old, drawnOut(layer, Math.max(fresh - 1, start), end, share)];
  const moving = cut(layer, fresh, end);
  const columns = (
    /** @type {Layer & Record<string, Column>} */
    layer
  );
  for (const name of PLACES.filter((name2) => name2 in layer)) {
    const given = name[0] === "x" ? motion.x : motion.y;
    const tail = columns[name === "value" ? "base" : name[0]];
    moving[name] = moving[name].map((to, i) => {
      const row = fresh + i;
      if (motion.kind === "grow") return mix(tail[row], to, share);
      if (given === null) return mix(columns[name][row - (end - fresh)], to, share);
      return mix(typeof given === "number" ? given : given[row], to, share);
    });
  }
  return [old, [moving, 0, end - fresh]];
}
function cut(layer, start, end) {
  const entries = Object.entries(layer).map(([name, value]) => {
    return [name, typeof value === "object" && "slice" in value ? value.slice(start, end) : value];
  });
  return Object.fromEntries(entries);
}
function drawnOut(layer, start, end, share) {
  const line = cut(layer, start, end);
  const reach = share * (end - start - 1);
  const tip = Math.floor(reach) + 1;
  for (const column of [line.x, line.y]) column[tip] = mix(column[tip - 1], column[tip], reach % 1);
  return [line, 0, Math.min(tip + 1, end - start)];
}
function shifted(layer, frame, frames, share) {
  const entries = Object.entries(layer.move ?? {}).map(([name, values]) => {
    const [from, to] = [frame - 1, frame].map((at) => entry(values, at, frames) ?? Number.NaN);
    return [name, mix(from, to, share)];
  });
  return { ...layer, move: Object.fromEntries(entries) };
}

// points.js
function points(pen, layer, start, end) {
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
function marker(ctx, kind, x, y, r) {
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
var sprites = /* @__PURE__ */ new Map();
function sprite(kind, radius) {
  const key = `${kind} ${Math.round(radius * 4)}`;
  let found = sprites.get(key);
  if (!found) {
    const reach = Math.ceil(1.2 * radius + 1);
    const side = 2 * reach + 1;
    const ctx = context(
      Object.assign(document.createElement("canvas"), { width: side, height: side })
    );
    marker(ctx, kind, reach + 0.5, reach + 0.5, radius);
    const ink = ctx.getImageData(0, 0, side, side).data.filter((_, at) => at % 4 === 3);
    found = Int32Array.from(
      [...ink].flatMap(
        (dark, at) => dark > 8 ? [at % side - reach, Math.floor(at / side) - reach, dark] : []
      )
    );
    sprites.set(key, found);
  }
  return found;
}
function press(pixels, width, height, x, y, shape, strength) {
  for (let k = 0; k < shape.length; k += 3) {
    const across = x + shape[k];
    const down = y + shape[k + 1];
    if (across < 0 || across >= width || down < 0 || down >= height) continue;
    const at = 4 * (down * width + across) + 3;
    pixels[at] += (255 - pixels[at]) * shape[k + 2] * strength + 32768 >> 16;
  }
}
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

// layers.js
function band({ ctx, x, y }, layer, start, end) {
  const shown = (i) => layer.where?.[i] !== 0 && !(Number.isNaN(layer.x[i]) || Number.isNaN(layer.low[i]) || Number.isNaN(layer.high[i]));
  ctx.beginPath();
  for (let i = start; i < end; i++) {
    const kept = [];
    for (let last = -Infinity; i < end && shown(i); i++) {
      const px = x(layer.x[i]);
      if (Math.abs(px - last) < 0.5 && i < end - 1) continue;
      kept.push(i);
      last = px;
    }
    if (kept.length) ctx.moveTo(x(layer.x[kept[0]]), y(layer.low[kept[0]]));
    for (const row of kept) ctx.lineTo(x(layer.x[row]), y(layer.high[row]));
    for (const row of kept.reverse()) ctx.lineTo(x(layer.x[row]), y(layer.low[row]));
  }
  ctx.fill();
}
function arrows(pen, layer, start, end) {
  const { ctx, x, y } = pen;
  setStroke(pen, layer);
  for (let i = start; i < end; i++) {
    const [x0, y0, x1, y1] = [x(layer.x[i]), y(layer.y[i]), x(layer.x1[i]), y(layer.y1[i])];
    const length = Math.hypot(x1 - x0, y1 - y0);
    if (!(length > 0) || layer.where?.[i] === 0) continue;
    const head = layer.head ? (6 + 2.5 * layer.width) * pen.zoom : 0;
    const [ux, uy] = [(x1 - x0) / length, (y1 - y0) / length];
    const shaft = Math.max(length - 0.8 * head, 0);
    ctx.beginPath();
    ctx.moveTo(x0, y0);
    ctx.lineTo(x0 + shaft * ux, y0 + shaft * uy);
    ctx.stroke();
    if (!head) continue;
    ctx.beginPath();
    ctx.moveTo(x1, y1);
    ctx.lineTo(x1 - head * (ux + 0.45 * uy), y1 - head * (uy - 0.45 * ux));
    ctx.lineTo(x1 - head * (ux - 0.45 * uy), y1 - head * (uy + 0.45 * ux));
    ctx.fill();
  }
}
function bar({ ctx, x, y }, horizontal, across, along) {
  const [left, right] = (horizontal ? along : across).map(x);
  const [bottom, top] = (horizontal ? across : along).map(y);
  ctx.rect(left, top, right - left, bottom - top);
}
function bars(pen, layer, start, end) {
  pen.ctx.beginPath();
  for (let i = start; i < end; i++) {
    if (layer.where?.[i] === 0) continue;
    const across = [layer.at[i] - layer.thickness[i] / 2, layer.at[i] + layer.thickness[i] / 2];
    bar(pen, layer.horizontal, across, [layer.base[i], layer.value[i]]);
  }
  pen.ctx.fill();
}
function histogram(pen, { values, where, low, high, bins, least, horizontal }, start, end) {
  const width = (high - low) / bins;
  const counts = new Float64Array(bins);
  let total = 0;
  for (let i = start; i < end; i++) {
    const value = values[i];
    if (Number.isNaN(value) || where?.[i] === 0) continue;
    total++;
    if (value >= low && value <= high) counts[Math.min((value - low) / width | 0, bins - 1)]++;
  }
  pen.ctx.beginPath();
  counts.forEach((count2, bin) => {
    const across = [low + bin * width, low + (bin + 1) * width];
    if (count2) bar(pen, horizontal, across, [0, count2 / (Math.max(total, least) * width)]);
  });
  pen.ctx.fill();
}
function labels({ ctx, x, y, zoom, family, tone }, layer, start, end) {
  ctx.font = `${layer.bold ? "bold " : ""}${layer.size * zoom}px ${family}`;
  ctx.textAlign = layer.align;
  ctx.textBaseline = "middle";
  ctx.strokeStyle = tone("paper");
  ctx.lineJoin = "round";
  ctx.lineWidth = 4;
  for (let i = start; i < end; i++) {
    if (layer.where?.[i] === 0) continue;
    const text = layer.texts[i] ?? layer.texts[0];
    if (layer.halo) ctx.strokeText(text, x(layer.x[i]), y(layer.y[i]));
    ctx.fillText(text, x(layer.x[i]), y(layer.y[i]));
  }
}
function shapes(pen, layer) {
  trace(pen, layer, 0, layer.length, true);
  pen.ctx.fill();
  if (!layer.edge) return;
  pen.ctx.strokeStyle = pen.tone(layer.edge);
  pen.ctx.lineWidth = layer.width * pen.zoom;
  pen.ctx.stroke();
}
function paletteOf(layer, tone) {
  const bytes = layer.palette.slice();
  const pixels = new Uint32Array(bytes.buffer);
  if (!layer.colormap) {
    pixels.fill(clearPixel(tone(layer.color)));
    for (let i = 3; i < bytes.length; i += 4) bytes[i] = layer.palette[i];
  }
  return pixels;
}
function field(pen, layer) {
  const [images, height, width] = layer.shape;
  const index = images === 1 ? 0 : images - 1 - (pen.frames - pen.frame);
  if (index < 0) return;
  const sheet = sheetFor(pen, layer, [index, index], [width, height]);
  if (!sheet.image) {
    sheet.image = new ImageData(width, height);
    const pixels = new Uint32Array(sheet.image.data.buffer);
    const palette = paletteOf(layer, pen.tone);
    for (let row = 0; row < height; row++) {
      const from = (index * height + height - 1 - row) * width;
      for (let i = 0; i < width; i++) pixels[row * width + i] = palette[layer.levels[from + i]];
    }
    sheet.ctx.putImageData(sheet.image, 0, 0);
  }
  const [left, right] = layer.extent.slice(0, 2).map(pen.x);
  const [bottom, top] = layer.extent.slice(2).map(pen.y);
  pen.ctx.imageSmoothingEnabled = layer.smooth;
  pen.ctx.drawImage(sheet.ctx.canvas, left, top, right - left, bottom - top);
}
var PAINTERS = {
  Arrows: arrows,
  Band: band,
  Bars: bars,
  Curve: curve,
  Field: field,
  Histogram: histogram,
  Labels: labels,
  Points: points,
  Shapes: shapes
};
function paintLayer(pen, layer) {
  const { ctx } = pen;
  for (const [part, start, end] of partsOf(layer, pen)) {
    ctx.save();
    ctx.fillStyle = ctx.strokeStyle = pen.tone(layer.color);
    ctx.globalAlpha = layer.alpha;
    PAINTERS[layer.kind](pen, part, start, end);
    ctx.restore();
  }
}
function shows(layer, frame) {
  return layer.only !== (frame === null ? "step" : "whole");
}

// axes.js
var FONT = 13;
var FAR = 1e5;
function axisAt(axis, frame) {
  return axis.early.find(([until]) => frame !== null && frame <= until)?.[1] ?? axis;
}
function scale({ low, high, log }, from, to) {
  const rate = (to - from) / (log ? Math.log(high / low) : high - low);
  return (value) => {
    const pixel = from + rate * (log ? Math.log(Math.max(value, 0) / low) : value - low);
    return Math.min(Math.max(pixel, -FAR), FAR);
  };
}
function valueAt({ low, high, log }, share) {
  const inside = Math.min(Math.max(share, 0), 1);
  return log ? low * (high / low) ** inside : low + inside * (high - low);
}
function plotBox({ ctx, zoom, ratio, family }, { x, y, bare, equal }, cell) {
  ctx.font = `${FONT * zoom}px ${family}`;
  const longest = Math.max(0, ...y.ticks.map(([, label]) => ctx.measureText(label).width));
  const gutter = (longest ? Math.max(38 * zoom, longest + 10 * zoom) : 4) + (y.label ? 20 * zoom : 0);
  let left = cell.left + (bare ? 6 : gutter);
  let right = cell.right - (bare ? 6 : 20 * zoom);
  let top = cell.top + 26 * zoom;
  let bottom = cell.bottom - (bare ? 6 : 42 * zoom);
  if (equal) {
    const unit = Math.min((right - left) / (x.high - x.low), (bottom - top) / (y.high - y.low));
    const spareX = (right - left - unit * (x.high - x.low)) / 2;
    const spareY = (bottom - top - unit * (y.high - y.low)) / 2;
    [left, right, top, bottom] = [left + spareX, right - spareX, top + spareY, bottom - spareY];
  }
  const snap = (pixel) => Math.round(pixel * ratio) / ratio;
  return { left: snap(left), top: snap(top), right: snap(right), bottom: snap(bottom) };
}
function spaced({ ticks }, toPixel, room) {
  for (let stride = 1; ; stride++) {
    const kept = ticks.filter((_, i) => i % stride === 0);
    const apart = kept.slice(1).every(([place, label], i) => {
      return Math.abs(toPixel(place) - toPixel(kept[i][0])) >= (room(label) + room(kept[i][1])) / 2;
    });
    if (apart) return kept;
  }
}
function paintAxes({ ctx, box, x, y, zoom, family, tone }, xAxis, yAxis) {
  ctx.font = `${FONT * zoom}px ${family}`;
  ctx.fillStyle = tone("text");
  ctx.strokeStyle = tone("muted");
  ctx.lineWidth = 1;
  ctx.beginPath();
  ctx.moveTo(box.left - 0.5, box.top);
  ctx.lineTo(box.left - 0.5, box.bottom + 0.5);
  ctx.lineTo(box.right, box.bottom + 0.5);
  ctx.textAlign = "center";
  ctx.textBaseline = "middle";
  for (const [place, label] of spaced(xAxis, x, (text) => ctx.measureText(text).width + 6)) {
    ctx.moveTo(x(place), box.bottom);
    ctx.lineTo(x(place), box.bottom + 4);
    ctx.fillText(label, x(place), box.bottom + 14 * zoom);
  }
  const middle = (box.left + box.right) / 2;
  const below = (xAxis.ticks.length ? 31 : 14) * zoom;
  ctx.fillText(xAxis.label, middle, box.bottom + below, box.right - box.left + 40);
  ctx.textAlign = "right";
  let longest = 0;
  for (const [place, label] of spaced(yAxis, y, () => (FONT + 1) * zoom)) {
    ctx.moveTo(box.left, y(place));
    ctx.lineTo(box.left - 4, y(place));
    ctx.fillText(label, box.left - 7 * zoom, y(place));
    longest = Math.max(longest, ctx.measureText(label).width + 7 * zoom);
  }
  ctx.stroke();
  ctx.save();
  ctx.translate(box.left - longest - 12 * zoom, (box.top + box.bottom) / 2);
  ctx.rotate(-Math.PI / 2);
  ctx.textAlign = "center";
  ctx.fillText(yAxis.label, 0, 0, box.bottom - box.top + 50);
  ctx.restore();
}

// picture.js
function lookOf(element2, size) {
  const { color, fontFamily } = getComputedStyle(element2);
  const [r, g, b] = (color.match(/[\d.]+/g) ?? []).map(Number);
  return { ...size, family: fontFamily, dark: r + g + b > 384 };
}
function tonesFor(scene, dark) {
  return (color) => scene.tones[color]?.[dark ? 1 : 0] ?? color;
}
var Picture = class {
  /** @type {Map<Layer, Sheet>} */
  sheets = /* @__PURE__ */ new Map();
  /** @type {Place[]} */
  places = [];
  /** @type {Scene | undefined} */
  scene;
  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.canvas = canvas;
    this.ctx = context(canvas);
  }
  /**
   * @param {Scene} scene
   * @param {number | null} frame null for the whole run
   * @param {Look} look
   * @param {number} phase
   * @param {Proof} [proof] the same picture, painted in advance
   */
  paint(scene, frame, { width, height, zoom, cuts, family, dark }, phase, proof) {
    const { canvas, ctx, sheets } = this;
    if (scene !== this.scene) sheets.clear();
    this.scene = scene;
    const ratio = window.devicePixelRatio;
    const [across, down] = [Math.round(width * ratio), Math.round(height * ratio)];
    if (canvas.width !== across || canvas.height !== down) {
      Object.assign(canvas, { width: across, height: down });
      canvas.style.height = `${height}px`;
    }
    ctx.resetTransform();
    ctx.clearRect(0, 0, across, down);
    if (proof?.bitmap) {
      ctx.drawImage(proof.bitmap, 0, 0);
      this.places = proof.places;
      return;
    }
    ctx.scale(ratio, ratio);
    const time = { frame: frame ?? scene.frames, frames: scene.frames, phase };
    const common = { ctx, zoom, ratio, family, sheets, tone: tonesFor(scene, dark), ...time };
    this.places = scene.panels.map((panel) => {
      const [left, top, right, bottom] = stacked(panel, cuts).map(
        (at, i) => at * (i % 2 ? height : width)
      );
      const box = plotBox(common, panel, { left, top, right, bottom });
      const [xAxis, yAxis] = [axisAt(panel.x, frame), axisAt(panel.y, frame)];
      const x = scale(xAxis, box.left, box.right);
      const pen = { ...common, box, x, y: scale(yAxis, box.bottom, box.top) };
      ctx.save();
      ctx.beginPath();
      ctx.rect(box.left, box.top, box.right - box.left, box.bottom - box.top);
      ctx.clip();
      for (const layer of panel.layers) if (shows(layer, frame)) paintLayer(pen, layer);
      ctx.restore();
      if (!panel.bare) paintAxes(pen, xAxis, yAxis);
      paintTitle(pen, textAt(panel.title, pen.frame, pen.frames), left, right);
      return { panel, box };
    });
  }
  /**
   * The panel under the pointer, if it takes clicks.
   * @param {MouseEvent} event
   */
  placeAt({ offsetX: x, offsetY: y }) {
    return this.places.find(({ panel, box }) => {
      return panel.pick && x >= box.left && x <= box.right && y >= box.top && y <= box.bottom;
    });
  }
};
function stacked({ cell }, cuts) {
  const strip = cuts.findIndex((cut2) => cut2 > cell[0]) - 1;
  const [from, to] = cuts.slice(strip);
  return cell.map(
    (at, i) => i % 2 ? (strip + at) / (cuts.length - 1) : (at - from) / (to - from)
  );
}
function pointAt({ panel, box }, { offsetX, offsetY }) {
  const x = valueAt(panel.x, (offsetX - box.left) / (box.right - box.left));
  const y = valueAt(panel.y, (box.bottom - offsetY) / (box.bottom - box.top));
  return { name: panel.pick, x, y };
}
function paintTitle({ ctx, box, zoom, family, tone }, title, left, right) {
  ctx.font = `bold ${FONT * zoom}px ${family}`;
  ctx.fillStyle = tone("text");
  ctx.textAlign = "center";
  ctx.textBaseline = "middle";
  const room = right - left - 8;
  const half = Math.min(ctx.measureText(title).width, room) / 2;
  const middle = Math.min((box.left + box.right) / 2, right - 4 - half);
  ctx.fillText(title, middle, box.top - 13 * zoom, room);
}

// legend.js
var Legend = class {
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
      const entry2 = element("span", { class: "mhw-key" }, swatch(layer, tone), layer.label);
      if (!shows(layer, frame)) Object.assign(entry2.style, { visibility: "hidden", order: "1" });
      return entry2;
    });
    this.root.replaceChildren(...entries);
  }
};
function swatch(layer, tone) {
  const canvas = element("canvas", { width: "78", height: "42", "aria-hidden": "true" });
  const ctx = context(canvas);
  ctx.scale(3, 3);
  ctx.fillStyle = ctx.strokeStyle = tone(layer.color);
  if (layer.kind === "Points") marker(
    ctx,
    /** @type {PointsLayer} */
    layer.marker,
    13,
    7,
    4.5
  );
  else if (layer.kind === "Curve" || layer.kind === "Arrows") {
    ctx.lineWidth = 2.5;
    ctx.setLineDash(
      /** @type {Stroked} */
      layer.dash ? [6, 4] : []
    );
    ctx.moveTo(0, 7);
    ctx.lineTo(26, 7);
    ctx.stroke();
  } else if (layer.kind === "Field") {
    const palette = paletteOf(
      /** @type {FieldLayer} */
      layer,
      tone
    );
    const image = new ImageData(78, 42);
    const pixels = new Uint32Array(image.data.buffer);
    for (let i = 0; i < pixels.length; i++) pixels[i] = palette[1 + Math.round(i % 78 * 3.29)];
    ctx.putImageData(image, 0, 0);
  } else {
    ctx.globalAlpha = Math.max(layer.alpha, 0.25);
    ctx.fillRect(2, 1, 22, 12);
  }
  return canvas;
}

// proofs.js
var keyOf = (frame, look) => JSON.stringify([frame, look, window.devicePixelRatio]);
var Proofs = class {
  /** @type {Map<Scene, Proof & {key: string}>} */
  made = /* @__PURE__ */ new Map();
  /**
   * Makes those that are lacking, and drops all others.
   * @param {Scene[]} scenes
   * @param {number | null} frame
   * @param {Look} look
   */
  keep(scenes, frame, look) {
    const key = keyOf(frame, look);
    this.drop((scene) => !scenes.includes(scene) || !this.find(scene, frame, look));
    for (const scene of scenes.filter((scene2) => !this.made.has(scene2))) {
      const picture = new Picture(document.createElement("canvas"));
      picture.paint(scene, frame, look, 1);
      const proof = { key, places: picture.places };
      this.made.set(scene, proof);
      createImageBitmap(picture.canvas).then(
        (bitmap) => {
          if (this.made.get(scene) === proof) proof.bitmap = bitmap;
          else bitmap.close();
        },
        () => {
        }
        // it is then painted when it is shown
      );
    }
  }
  /** @type {(scene: Scene, frame: number | null, look: Look) => Proof | undefined} */
  find(scene, frame, look) {
    const proof = this.made.get(scene);
    return proof?.key === keyOf(frame, look) ? proof : void 0;
  }
  /** @param {(scene: Scene) => boolean} unwanted */
  drop(unwanted = () => true) {
    for (const [scene, { bitmap }] of this.made) {
      if (!unwanted(scene)) continue;
      bitmap?.close();
      this.made.delete(scene);
    }
  }
};

// transport.js
var SPEEDS = [1, 2, 5, 10, 30, 60, 200, 1e3, 5e3];
var SLOW = 5;
var MOTION = 700;
var count = new Intl.NumberFormat("en-US").format;
var Transport = class {
  /** @type {number | null} null is the whole run */
  frame = null;
  playing = false;
  frames = 0;
  name = "Step";
  /** The time up to which frames have been played. */
  clock = 0;
  speedChosen = false;
  /** Whether the scene has layers that move between frames. */
  moves = false;
  /** @type {{frame: number | null, began: number, lasts: number} | undefined} */
  motion;
  reduced = matchMedia("(prefers-reduced-motion: reduce)");
  play = element("button", { type: "button", class: "mhw-play" }, "Play");
  back = element("button", { type: "button", "aria-label": "Step back" }, "Back");
  next = element("button", { type: "button", "aria-label": "Step forward" }, "Step");
  whole = element("button", { type: "button" }, "Whole run");
  scrub = element("input", { type: "range", min: "0", "aria-label": "Position in the run" });
  position = element("span", { class: "mhw-position" });
  speed = element("select", { "aria-label": "Speed" });
  root = element("div", { class: "mhw-transport", role: "group", "aria-label": "Playback" });
  /** @param {() => void} changed called when the reader acts, and when playing reaches the end */
  constructor(changed) {
    this.changed = changed;
    const { play, back, next, whole, scrub, position, speed } = this;
    this.root.append(play, back, next, whole, scrub, position, speed);
    play.onclick = () => this.go(this.playing ? this.frame : this.frame ?? 0, !this.playing);
    back.onclick = () => this.go(Math.max((this.frame ?? this.frames + 1) - 1, 0));
    next.onclick = () => {
      this.go((this.frame ?? 0) + 1);
      this.beginMotion(MOTION);
    };
    whole.onclick = () => this.go(null);
    scrub.oninput = () => this.go(scrub.valueAsNumber);
    speed.onchange = () => {
      this.speedChosen = true;
      this.clock = performance.now();
    };
  }
  /** @param {Scene} scene */
  load(scene) {
    this.frames = scene.frames;
    this.name = scene.frameName;
    this.moves = scene.panels.some((panel) => panel.layers.some((layer) => layer.motion));
    this.root.hidden = scene.frames === 0;
    const letters = this.name.length + 2 * count(scene.frames).length + 5;
    this.position.style.maxWidth = `${0.92 * letters}ch`;
    this.scrub.max = String(scene.frames + 1);
    if (!this.speedChosen && Number(this.speed.value) !== scene.speed) {
      const speeds = [.../* @__PURE__ */ new Set([...SPEEDS, scene.speed])].sort((a, b) => a - b);
      this.speed.replaceChildren(...speeds.map((s) => new Option(`${count(s)} a second`, `${s}`)));
      this.speed.value = String(scene.speed);
    }
    if (this.frame !== null && this.frame > scene.frames) this.go(null);
  }
  /**
   * Past the last frame comes the whole run.
   * @param {number | null} frame
   */
  set(frame, playing = false) {
    this.frame = frame !== null && frame > this.frames ? null : frame;
    this.playing = playing && this.frame !== null;
    this.clock = performance.now();
  }
  /** @param {number | null} frame */
  go(frame, playing = false) {
    this.set(frame, playing);
    this.changed();
  }
  /** @param {number} lasts milliseconds */
  beginMotion(lasts) {
    if (!this.moves || this.frame === null || this.reduced.matches) return;
    this.motion = { frame: this.frame, began: performance.now(), lasts };
  }
  /** How far the change to this frame has come, from 0 to 1. */
  phase() {
    if (this.motion?.frame !== this.frame) this.motion = void 0;
    if (!this.motion) return 1;
    return Math.min((performance.now() - this.motion.began) / this.motion.lasts, 1);
  }
  /** Moves on by the frames that are due, and brings the controls up to date. */
  tick() {
    if (this.playing && this.frame !== null) {
      const now = performance.now();
      const interval = 1e3 / Number(this.speed.value);
      this.clock = Math.max(this.clock, now - interval - 250);
      const due = Math.floor((now - this.clock) / interval);
      this.clock += due * interval;
      this.frame += due;
      if (this.frame > this.frames) this.go(null);
      else if (due && interval >= 1e3 / SLOW) this.beginMotion(Math.min(0.8 * interval, MOTION));
    }
    const place = this.frame === null ? `All ${count(this.frames)} ${this.name.toLowerCase()}${this.frames === 1 ? "" : "s"}` : `${this.name} ${count(this.frame)} of ${count(this.frames)}`;
    write(this.play, this.playing ? "Pause" : "Play");
    write(this.position, place);
    this.scrub.value = String(this.frame ?? this.frames + 1);
    this.scrub.setAttribute("aria-valuetext", place);
  }
};

// view.js
var KEYS = "Full screen, where space plays and the arrow keys step";
var View = class {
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
  watched = /* @__PURE__ */ new WeakSet();
  request = 0;
  stale = true;
  /** Whether the scene has come since the picture was last fitted. */
  fresh = true;
  /**
   * @param {HTMLElement} parent
   * @param {{moved?: () => void, picked?: (point: Picked) => void}} listeners
   */
  constructor(parent, { moved: moved2, picked } = {}) {
    this.transport = new Transport(() => {
      this.refresh();
      moved2?.();
    });
    const bar2 = element("div", { class: "mhw-bar" }, this.transport.root, this.fullScreen);
    this.root.append(this.legend.root, this.canvas, bar2, this.caption);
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
    window.addEventListener("resize", this.restyle);
    window.addEventListener("keydown", this.onKey, true);
    document.addEventListener("fullscreenchange", this.restyle);
  }
  /** @param {Scene} scene */
  load(scene) {
    this.scene = scene;
    this.canvas.setAttribute("aria-label", `${scene.description} ${scene.summary}`);
    this.transport.load(scene);
    if (!this.fit.held) [this.fresh, this.look] = [true, void 0];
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
    this.look = void 0;
    this.refresh();
  };
  onKey = (event) => hearKey(event, this.fit.stage, this.transport);
  toggleFullScreen = async () => {
    if (document.fullscreenElement) await document.exitFullscreen();
    else await this.fit.stage.requestFullscreen();
    this.canvas.focus({ preventScroll: true });
  };
  /** @param {Scene} scene */
  measure(scene) {
    const { fit, canvas } = this;
    const full = fit.stage.matches(":fullscreen");
    write(this.fullScreen, full ? "Exit" : "Full screen");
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
    const moved2 = this.root.hasAttribute("data-moving");
    const moving = this.root.toggleAttribute("data-moving", phase < 1);
    this.request = playing || moving ? requestAnimationFrame(this.paint) : 0;
    if (!scene) return;
    this.look ??= this.measure(scene);
    if (!this.look.width || !this.stale && !moved2 && frame === before) return;
    if (this.stale) this.legend.show(scene, frame, this.look);
    this.stale = false;
    const proof = moving ? void 0 : this.proofs.find(scene, frame, this.look);
    this.picture.paint(scene, frame, this.look, phase, proof);
    this.caption.setAttribute("aria-live", playing ? "off" : "polite");
    const words = frame === null ? scene.summary : textAt(scene.caption, frame, scene.frames);
    write(this.caption, words);
    this.root.dataset.paints = String(Number(this.root.dataset.paints ?? 0) + 1);
  };
  /** @param {(point: Picked) => void} picked */
  watchPointer(picked) {
    const { canvas, picture } = this;
    let held;
    canvas.onpointerdown = (event) => {
      const place = event.button === 0 ? picture.placeAt(event) : void 0;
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
      held = void 0;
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
};

// page.js
function mountPage(parent, data) {
  return mountBundle(parent, data, async (number) => data.scenes[number]);
}
async function mountBundle(parent, index, getPart) {
  const { controls, places, first } = index;
  const sceneAt = reader(index, getPart);
  const opening = await sceneAt(first);
  const notches = controls.map((_, k) => places.map((at) => at[k]).find((n) => n !== null) ?? 0);
  let chosen = first;
  const nearest = (k, notch) => {
    const costs = places.map(
      (at) => notches.reduce((sum, held, j) => {
        if (j === k) return sum + 1e3 * Math.abs((at[j] ?? Infinity) - notch);
        const apart = Math.abs((at[j] ?? held) - held);
        return sum + (controls[j].kind === "menu" && apart ? 20 : apart);
      }, 0)
    );
    return costs.indexOf(Math.min(...costs));
  };
  const showControls = () => {
    places[chosen].slice(0, widgets.length).forEach((notch, k) => {
      notches[k] = notch ?? notches[k];
      widgets[k].root.hidden = notch === null;
      widgets[k].show(notches[k]);
    });
  };
  const choose = async (number) => {
    chosen = number;
    showControls();
    const scene = await sceneAt(number).catch(() => null);
    if (number !== chosen) return;
    trouble.hidden = !!scene;
    if (scene) view.load(scene);
    if (scene) view.root.dataset.scene = String(number);
  };
  const widgets = controls.map((control, k) => {
    const widget = widgetFor(control, (notch) => {
      const fits = places[nearest(k, notch)].every((n, j) => j === k || n === places[chosen][j]);
      choose(nearest(k, control.kind === "button" && !fits && notches[k] ? 0 : notch));
    });
    const fetchAhead = () => control.values.map((_, n) => sceneAt(nearest(k, n)).catch(() => {
    }));
    for (const hint of ["pointerenter", "focusin"]) widget.root.addEventListener(hint, fetchAhead);
    return widget;
  });
  const trouble = element("span", { role: "alert", hidden: "" }, "That picture did not load.");
  const bar2 = element("div", { class: "mhw-player mhw-bar mhw-choices" });
  bar2.append(...widgets.map(({ root }) => root), trouble);
  if (widgets.length) parent.append(bar2);
  showControls();
  const view = new View(parent);
  view.load(opening);
  view.root.dataset.scene = String(first);
}
function widgetFor({ kind, label, values }, moved2) {
  if (kind === "menu") {
    const options = values.map((value) => element("option", {}, value));
    const menu = element("select", { "aria-label": label }, ...options);
    menu.onchange = () => moved2(menu.selectedIndex);
    const show2 = (notch) => {
      menu.selectedIndex = notch;
    };
    return { root: element("label", {}, label, menu), show: show2 };
  }
  const readout = element("output", { "aria-live": "off" });
  if (kind === "button") {
    const button = element("button", { type: "button", "aria-label": label }, label);
    const show2 = (notch) => {
      write(readout, values[notch]);
      button.onclick = () => moved2((notch + 1) % values.length);
    };
    return { root: element("label", {}, button, readout), show: show2 };
  }
  const range = { type: "range", min: "0", max: `${values.length - 1}`, "aria-label": label };
  const slider = element("input", range);
  slider.oninput = () => moved2(slider.valueAsNumber);
  const show = (notch) => {
    slider.valueAsNumber = notch;
    slider.setAttribute("aria-valuetext", values[notch]);
    write(readout, values[notch]);
  };
  return { root: element("label", {}, label, slider, readout), show };
}
function reader({ needs, size }, getPart) {
  const buffer = new Uint8Array(size);
  const parts = /* @__PURE__ */ new Map();
  const inflate = async (number) => {
    const { scene, offset, bytes } = await getPart(number);
    const text = atob(bytes);
    const deflated = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) deflated[i] = text.charCodeAt(i);
    const stream = new Response(deflated).body?.pipeThrough(new DecompressionStream("deflate"));
    const planes = new Uint8Array(await new Response(stream).arrayBuffer());
    const count2 = planes.length / 4;
    for (let plane = 0; plane < 4; plane++) {
      for (let i = 0; i < count2; i++) buffer[offset + 4 * i + plane] = planes[plane * count2 + i];
    }
    return scene;
  };
  const part = (number) => {
    const promise = parts.get(number) ?? inflate(number);
    parts.set(number, promise);
    promise.catch(() => parts.delete(number));
    return promise;
  };
  return async (number) => {
    const [scene] = await Promise.all([number, ...needs[number]].map(part));
    return unpack(scene, buffer.buffer);
  };
}

// site.js
function mountSite() {
  const watcher = new IntersectionObserver(
    (entries) => {
      for (const { target, isIntersecting } of entries) {
        if (!isIntersecting || !(target instanceof HTMLElement)) continue;
        watcher.unobserve(target);
        mount(target);
      }
    },
    { rootMargin: "200px" }
  );
  for (const figure of document.querySelectorAll("[data-explorer]")) watcher.observe(figure);
}
async function mount(figure) {
  const folder = figure.dataset.explorer;
  const [index, still] = [await load(`${folder}/index.js`), figure.querySelector("img")];
  await mountBundle(figure, index, (number) => load(`${folder}/${number}.js`));
  still?.remove();
}
function load(src) {
  const script = element("script", { src });
  return new Promise((resolve, reject) => {
    script.onload = () => resolve(Reflect.get(script, "data"));
    script.onerror = reject;
    document.head.append(script);
  }).finally(() => script.remove());
}

// main.js
function read({ scene, buffer: { buffer, byteOffset, byteLength } }) {
  return unpack(JSON.parse(scene), buffer.slice(byteOffset, byteOffset + byteLength));
}
function render({ model, el }, ahead) {
  let sending = false;
  const send = (traits) => {
    sending = true;
    for (const [name, value] of Object.entries(traits)) model.set(name, value);
    sending = false;
    model.save_changes();
  };
  const view = new View(el, {
    moved: () => send({ frame: view.transport.frame, playing: view.transport.playing }),
    picked: (point) => send({ picked: { ...point, stamp: performance.now() } })
  });
  let expected = /* @__PURE__ */ new Map();
  const sceneOf = ({ packed }) => expected.get(packed) ?? read(packed);
  const watcher = {
    show(picture, value) {
      view.root.dataset.value = String(value);
      view.load(sceneOf(picture));
    },
    expect(next) {
      expected = new Map(next.map((picture) => [picture.packed, sceneOf(picture)]));
      view.expect([...expected.values()]);
    }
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
var main_default = () => {
  let ahead;
  return {
    /** @param {{model: Model}} widget */
    initialize({ model }) {
      ahead = new Ahead(model);
    },
    /** @param {{model: Model, el: HTMLElement}} widget */
    render: (widget) => render(widget, ahead)
  };
};
export {
  main_default as default,
  mountPage,
  mountSite
};
