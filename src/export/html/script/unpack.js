// Undoes `pack.rs`.

/**
 * @param {string} packed
 * @returns {unknown}
 */
export function unpack(packed) {
  const binary = atob(packed);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  return JSON.parse(new TextDecoder().decode(decompress(bytes)));
}

/**
 * Reads an LZ4 block that follows its size. Browsers have no LZ4, and their gzip is asynchronous.
 * @param {Uint8Array<ArrayBuffer>} input
 * @returns {Uint8Array}
 */
function decompress(input) {
  const output = new Uint8Array(new DataView(input.buffer).getUint32(0, true));
  let read = 4;
  let written = 0;
  /** @type {(nibble: number) => number} */
  const length = (nibble) => {
    let total = nibble;
    for (let goesOn = nibble === 15; goesOn; goesOn = input[read++] === 255) total += input[read];
    return total;
  };
  while (read < input.length) {
    const token = input[read++];
    for (let literals = length(token >> 4); literals > 0; literals--) {
      output[written++] = input[read++];
    }
    if (read >= input.length) break;
    let from = written - (input[read++] | (input[read++] << 8));
    for (let copies = length(token & 15) + 4; copies > 0; copies--) {
      output[written++] = output[from++];
    }
  }
  return output;
}
