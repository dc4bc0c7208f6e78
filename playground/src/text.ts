import type { Range } from "./engine/protocol.ts";

/** A stretch of a text in UTF-16 units, as JavaScript and CodeMirror count. */
export interface Stretch {
  from: number;
  to: number;
}

/** One version of an editor's text. It converts between the engine's offsets and the editor's. */
export class Text {
  readonly string: string;
  /** For each byte of UTF-8, and for the end, the offset in UTF-16. A text in ASCII needs none. */
  readonly #units: Uint32Array | undefined;

  constructor(string: string) {
    // Half a surrogate pair has no UTF-8. What replaces it is one unit too.
    this.string = string.toWellFormed();
    const length = new TextEncoder().encode(this.string).length;
    if (length === string.length) return;
    this.#units = new Uint32Array(length + 1).fill(string.length);
    let [byte, unit] = [0, 0];
    for (const character of this.string) {
      const code = character.codePointAt(0) ?? 0;
      const bytes = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
      this.#units.fill(unit, byte, byte + bytes);
      byte += bytes;
      unit += character.length;
    }
  }

  unitAt(byte: number): number {
    return Math.min(this.#units ? (this.#units[byte] ?? Infinity) : byte, this.string.length);
  }

  byteAt(unit: number): number {
    return this.#units ? new TextEncoder().encode(this.string.slice(0, unit)).length : unit;
  }

  stretch({ start, end }: Range): Stretch {
    return { from: this.unitAt(start), to: this.unitAt(end) };
  }
}
