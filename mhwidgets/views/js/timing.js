// What shows when: the counterpart of timing.py.

/**
 * The first row that a frame shows, and the row after its last.
 * @param {Layer} layer
 * @param {number} frame
 * @returns {[number, number]}
 */
export function rowsAt({ rows, length }, frame) {
  if (!rows) return [0, length];
  const stop = rows.ends ? rows.ends[frame] : Math.floor(rows.lead + rows.per * frame + 1e-9);
  let start = rows.last === null ? rows.skip : Math.max(rows.skip, stop - rows.last);
  if (rows.starts) start = rows.starts[frame];
  const end = Math.min(Math.max(stop, 0), length);
  return [Math.min(Math.max(start, 0), end), end];
}

/**
 * @param {Series} values
 * @param {number} frame
 * @param {number} frames
 * @returns {number | undefined}
 */
export function entry(values, frame, frames) {
  return typeof values === "number" ? values : values[values.length - 1 - (frames - frame)];
}

/**
 * @param {Words} words
 * @param {number} frame
 * @param {number} frames
 */
export function textAt({ templates, pick, values }, frame, frames) {
  /** @type {Map<string, string | number | undefined>} */
  const now = new Map();
  for (const [name, value] of Object.entries(values)) {
    if (typeof value === "string") now.set(name, value);
    else if (typeof value === "object" && "names" in value) {
      now.set(name, value.names[entry(value.index, frame, frames) ?? -1]);
    } else now.set(name, entry(value, frame, frames));
  }
  const template = templates[entry(pick, frame, frames) ?? -1];
  if (!template || [...now.values()].includes(undefined)) return "";
  return template
    .map((part) => (typeof part === "string" ? part : fill(part, now.get(part.name) ?? "")))
    .join("");
}

/**
 * A number as Python's `format` writes it, with a true minus sign.
 * @param {Blank} blank
 * @param {string | number} value
 */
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
  return (value < 0 ? "−" : sign) + text;
}
