// Holds scenes for a slider's next notches, and chooses between them and the kernel's own picture.
// The other half is explorers/base/ahead.py. A seed's box counts as a slider with no ends.

const MARK = "mhw-ahead-"; // and a slider's id: the class of its views
const MOST_BYTES = 32e6;
const HAIR = 1e-4; // of a notch
const LULL = 60; // milliseconds without a move, after which the views may paint in advance

export class Ahead {
  /** @type {Map<string, Model>} the explorer's controls, by id */
  controls = new Map();
  /** @type {Set<Watcher>} the player's views */
  views = new Set();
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
    if (this.shown) view.show(this.shown, undefined);
    else this.answered();
    return () => {
      this.views.delete(view);
      if (!this.views.size) this.stop();
    };
  }

  start() {
    const { model } = this;
    /** @type {(() => void)[]} */
    const undo = [];
    let stopped = false;
    /** @type {(owner: Model, event: string, listener: Listener) => void} */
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
    // A front end that will not lend us the controls gets the kernel's pictures alone.
    for (const key of Object.keys(model.get("standing")?.at ?? {})) {
      const [id] = key.split(" ");
      const lend = async () => {
        const control = await model.widget_manager.get_model(id);
        if (stopped || !control) return;
        this.controls.set(id, control);
        if (model.get("sliders").includes(id)) listen(control, "change:value", this.moved);
      };
      lend().catch(() => {});
    }
    this.stop = () => {
      stopped = true;
      for (const each of undo) each();
      this.controls.clear();
      this.forget();
      this.shown = undefined;
      this.slider = "";
    };
  }

  stop() {}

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
    if (hovers && /** @type {PointerEvent} */ (event).buttons) return; // a drag may stray
    if (type === "focusin" && this.pointing) return; // Jupyter gives a pressed cell the focus
    const under = this.sliderOf(target);
    const slider = under || (hovers ? this.sliderOf(document.activeElement) : "");
    // Whatever the reader does elsewhere may change a setting before the kernel can say so.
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
    const ids = /** @type {string[]} */ (this.model.get("sliders") ?? []);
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
    /** @type {Candidate} */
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
    return (
      this.isLive(slider) &&
      others.every(([key, value]) => {
        const [id, trait] = key.split(" ");
        return JSON.stringify(this.controls.get(id)?.get(trait)) === JSON.stringify(value);
      })
    );
  }

  /** @param {string} id */
  isLive(id) {
    const kernel = this.model.widget_manager.kernel; // null once shut down; JupyterLab's alone
    const gone =
      kernel === null || ["dead", "restarting", "autorestarting"].includes(kernel?.status ?? "");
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
    const [min, max, step, base] = ["min", "max", "step", "base"].map((trait) =>
      this.controls.get(id)?.get(trait),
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
    const count = dragging ? 16 : 8;
    const doubt = (/** @type {number} */ by) => {
      const distance = Math.abs(by) * (by * heading < 0 ? 4 : 1);
      // Every fourth notch comes first, so that a drag which outruns the kernel is only coarser.
      return dragging ? (distance + 8) * [1, 2, 1.5, 2][(here + by) % 4] : distance;
    };
    const have = this.held
      .filter((held) => held.slider === slider && this.fits(held))
      .map(({ standing }) => this.notch(slider, standing?.at[`${slider} value`]));
    return Array.from({ length: 65 }, (_, i) => 32 - i)
      .filter((by) => by && here + by >= 0 && (here + by - 1) * stride < last - HAIR)
      .sort((a, b) => doubt(a) - doubt(b))
      .slice(0, count)
      .map((by) => Math.min((here + by) * stride, last))
      .filter((notch) => !have.some((other) => Math.abs(other - notch) < HAIR))
      .map((notch) => Math.min(low + notch * step, high))
      .map((place) => (base ? base ** place : place));
  }

  /** Tells the kernel what is wanted, if that is news. `again` is for a kernel that dropped it. */
  ask(again = false) {
    const { slider, token } = this;
    // During slow work the kernel takes messages slowly, and requests would hold up the slider's.
    if (slider && this.model.get("standing")?.whole === false) return;
    const values = slider && this.isLive(slider) ? this.wanted() : [];
    const request = values.length ? { slider, token, values } : {};
    const words = values.length ? JSON.stringify(request) : "";
    if (words === this.asked && !(again && words)) return;
    this.asked = words;
    if (this.isLive(slider || this.model.get("sliders")[0])) this.model.send(request);
  }
}
