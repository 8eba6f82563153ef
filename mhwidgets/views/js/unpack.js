// Reads a Scene's arrays out of its buffer.

/** @type {Record<string, Float32ArrayConstructor | Float64ArrayConstructor | Uint8ArrayConstructor>} */
const ARRAYS = { f: Float32Array, d: Float64Array, B: Uint8Array }; // by NumPy's type codes

/**
 * @param {unknown} packed
 * @param {ArrayBuffer} buffer
 * @returns {Scene}
 */
export function unpack(packed, buffer) {
  const ramps = new Map();
  /** @type {(node: any) => any} */
  const read = (node) => {
    if (node === null || typeof node !== "object") return node;
    if (Array.isArray(node)) return node.map(read);
    if (node.array === "ramp") {
      const key = `${node.first} ${node.rise} ${node.length}`;
      if (!ramps.has(key)) ramps.set(key, ramp(node.first, node.rise, node.length));
      return ramps.get(key);
    }
    if (node.array === "table") return lookUp(read(node.table), read(node.index));
    if (node.array in ARRAYS) return new ARRAYS[node.array](buffer, node.offset, node.length);
    /** @type {Record<string, unknown>} */
    const copy = {};
    for (const name in node) copy[name] = read(node[name]);
    return copy;
  };
  return read(packed);
}

/** @type {(table: Column, index: Uint8Array) => Float64Array} */
function lookUp(table, index) {
  const values = new Float64Array(index.length);
  for (let i = 0; i < index.length; i++) values[i] = table[index[i]];
  return values;
}

/** @type {(first: number, rise: number, length: number) => Float64Array} */
function ramp(first, rise, length) {
  const values = new Float64Array(length).fill(first);
  if (rise) for (let i = 0; i < length; i++) values[i] += rise * i;
  return values;
}
