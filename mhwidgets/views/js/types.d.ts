// A Scene as pack.py writes it, once its arrays are read out of the buffer.

type Column = Float32Array | Float64Array | Uint8Array;
type Series = number | Column;

interface Blank {
  name: string;
  sign: string;
  commas: boolean;
  digits: number;
  style: string;
}

interface Words {
  templates: (string | Blank)[][];
  pick: Series;
  values: Record<string, string | Series | { names: string[]; index: Column }>;
}

interface Rows {
  per: number;
  lead: number;
  skip: number;
  last: number | null;
  starts: Column | null;
  ends: Column | null;
}

interface Motion {
  kind: "glide" | "grow" | "appear";
  start: number;
  stop: number;
  x: Series | null;
  y: Series | null;
}

interface Layer {
  kind: string;
  color: string;
  alpha: number;
  label: string;
  key: number;
  length: number;
  rows?: Rows;
  where?: Column;
  only?: "step" | "whole";
  motion?: Motion;
}

interface Placed extends Layer {
  x: Column;
  y: Column;
}

interface Stroked extends Placed {
  width: number;
  dash: boolean;
}

interface CurveLayer extends Stroked {
  fill: number;
  sorted: boolean;
  move?: { dx: Series; dy: Series; sx: Series; sy: Series };
}

interface ArrowsLayer extends Stroked {
  x1: Column;
  y1: Column;
  head: boolean;
}

interface BandLayer extends Layer {
  x: Column;
  low: Column;
  high: Column;
}

interface PointsLayer extends Placed {
  size: Column;
  marker: string;
}

interface BarsLayer extends Layer {
  at: Column;
  value: Column;
  base: Column;
  thickness: Column;
  horizontal: boolean;
}

interface HistogramLayer extends Layer {
  values: Column;
  low: number;
  high: number;
  bins: number;
  least: number;
  horizontal: boolean;
}

interface LabelsLayer extends Placed {
  texts: string[];
  size: number;
  align: CanvasTextAlign;
  bold: boolean;
  halo: boolean;
}

interface ShapesLayer extends Placed {
  edge?: string;
  width: number;
}

interface FieldLayer extends Layer {
  levels: Uint8Array;
  shape: [number, number, number];
  palette: Uint8Array;
  extent: [number, number, number, number];
  colormap?: string;
  smooth: boolean;
}

interface Axis {
  low: number;
  high: number;
  label: string;
  log: boolean;
  ticks: [number, string][];
  early: [number, Axis][];
}

interface Panel {
  cell: [number, number, number, number];
  x: Axis;
  y: Axis;
  title: Words;
  layers: Layer[];
  equal: boolean;
  bare: boolean;
  pick: string;
  drag: boolean;
}

interface Scene {
  panels: Panel[];
  height: number;
  frames: number;
  frameName: string;
  speed: number;
  description: string;
  summary: string;
  caption: Words;
  tones: Record<string, [string, string]>;
}

// What the painters work with.

interface Box {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

interface Size {
  width: number;
  height: number;
  /** How much larger than usual type, lines and markers are. */
  zoom: number;
  /** The edges of the strips that are stacked on a phone, as shares of the scene's width. */
  cuts: number[];
}

interface Look extends Size {
  family: string;
  dark: boolean;
}

/** Where a panel was painted. */
interface Place {
  panel: Panel;
  box: Box;
}

/** A scene painted in advance. Its pixels come a moment after the rest. */
interface Proof {
  places: Place[];
  bitmap?: ImageBitmap;
}

/** Rows already painted off screen, so that playing adds only the new ones. */
interface Sheet {
  key: string;
  end: number;
  ctx: CanvasRenderingContext2D;
  image?: ImageData;
  /** The first and last rows of pixels that hold any ink, where that is known. */
  top?: number;
  bottom?: number;
}

/** One panel at one frame. Lengths are in CSS pixels. */
interface Pen {
  ctx: CanvasRenderingContext2D;
  box: Box;
  x(value: number): number;
  y(value: number): number;
  frame: number;
  frames: number;
  /** How far the change from the frame before has come, from 0 to 1. */
  phase: number;
  zoom: number;
  ratio: number;
  family: string;
  tone(color: string): string;
  sheets: Map<Layer, Sheet>;
}

interface Picked {
  name: string;
  x: number;
  y: number;
}

/** The part of an anywidget model that the player uses. */
interface Model {
  // biome-ignore lint/suspicious/noExplicitAny: each trait has a type of its own
  get(name: string): any;
  set(name: string, value: unknown): void;
  save_changes(): void;
  on(event: string, listener: Listener): void;
  off(event: string, listener: Listener): void;
  send(content: object): void;
  widget_manager: {
    get_model(id: string): Promise<Model | undefined>;
    kernel?: { status: string } | null;
  };
  comm_live?: boolean;
}

type Listener = (...args: never[]) => void;

/** What a scene stands for: each control's value, by "id trait", and its era. See ahead.py. */
interface Standing {
  era: number;
  at: Record<string, unknown>;
  whole: boolean;
}

/** A picture that the player could show. One that was sent ahead names its slider. */
interface Candidate {
  packed: { scene: string; buffer: DataView<ArrayBuffer> };
  standing?: Standing;
  slider?: string;
}

/** A view of the player. `value` is the slider's, and `next` the pictures that may follow. */
interface Watcher {
  show(picture: Candidate, value: unknown): void;
  expect(next: Candidate[]): void;
}

interface Offer {
  token: number;
  slider: string;
  standing: Standing;
  scene: string;
}

/** What bundle.py writes. */
interface BundleIndex {
  controls: { kind: "slider" | "menu" | "button"; label: string; values: string[] }[];
  places: (number | null)[][];
  needs: number[][];
  first: number;
  size: number;
}

interface BundlePart {
  scene: unknown;
  offset: number;
  bytes: string;
}
