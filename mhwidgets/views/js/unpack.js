// Reads a Scene's arrays out of its buffer.

/** @type {Record<string, Float32ArrayConstructor | Float64ArrayConstructor | Uint8ArrayConstructor>} */
const ARRAYS = { float32: Float32Array, float64: Float64Array, uint8: Uint8Array };

/**
 * @param {unknown} packed
 * @param {ArrayBuffer} buffer
 * @returns {Scene}
 */
export function unpack(packed, buffer) {
  /** @type {(node: any) => any} */
  const read = (node) => {
    if (node === null || typeof node !== "object") return node;
    if (Array.isArray(node)) return node.map(read);
    if (node.array === "ramp") {
      const ramp = new Float64Array(node.length);
      for (let i = 0; i < ramp.length; i++) ramp[i] = node.first + node.rise * i;
      return ramp;
    }
    if (node.array in ARRAYS) return new ARRAYS[node.array](buffer, node.offset, node.length);
    return Object.fromEntries(Object.entries(node).map(([name, value]) => [name, read(value)]));
  };
  return read(packed);
}
