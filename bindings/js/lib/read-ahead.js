// Turns many small reads into few large ones, since each may be a request to a server.

const MIN_WINDOW = 16 << 10;
const MAX_WINDOW = 4 << 20;
/** The library goes back and forth between an index, a block's header and its groups. */
const WINDOWS = 8;

/**
 * A window that continues another is twice as long. A read may give fewer bytes than it is asked for.
 * @param {number} size
 * @param {(offset: number, length: number) => Uint8Array} read
 * @returns {(offset: number, length: number) => Uint8Array}
 */
export function readAhead(size, read) {
  /** @type {{ start: number, bytes: Uint8Array }[]} The latest is first. */
  let windows = [];
  return (offset, length) => {
    let window = windows.find(({ start, bytes }) => start <= offset && offset < start + bytes.length);
    if (!window) {
      const before = windows.find(({ start, bytes }) => start + bytes.length === offset)?.bytes.length ?? 0;
      const wanted = Math.min(Math.max(length, MIN_WINDOW, 2 * before), MAX_WINDOW, size - offset);
      window = { start: offset, bytes: read(offset, wanted) };
      if (window.bytes.length === 0) throw new Error("it became shorter while it was read");
      windows = [window, ...windows].slice(0, WINDOWS);
    }
    return window.bytes.subarray(offset - window.start, offset - window.start + length);
  };
}
