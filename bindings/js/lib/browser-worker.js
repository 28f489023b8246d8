// A worker in a browser. Its reads block without shared memory, so a page needs no special headers.

import { checkRange, rangeOf } from "./remote.js";
import { serve } from "./worker.js";

/** @import { Remote } from "./protocol.js" */

/** @type {(remote: Remote, offset: number, length: number) => ArrayBuffer} */
function fetchRange(remote, offset, length) {
  const request = new XMLHttpRequest();
  request.open("GET", remote.url, false);
  request.responseType = "arraybuffer";
  for (const [key, value] of Object.entries(remote.headers)) request.setRequestHeader(key, value);
  request.setRequestHeader("range", rangeOf(offset, length));
  request.send();
  // To ask for a header that another origin hides would log an error.
  const shown = request.getAllResponseHeaders();
  checkRange(remote, offset, request.status, (key) => shown.match(new RegExp(`^${key}: (.*)$`, "im"))?.[1] ?? null);
  return request.response;
}

const receive = serve({
  post: (report, transfer = []) => postMessage(report, { transfer }),
  read(start, source, offset, length) {
    const from = /** @type {Blob | Remote} */ (start.contents[source]);
    if (!(from instanceof Blob)) return new Uint8Array(fetchRange(from, offset, length));
    return new Uint8Array(new FileReaderSync().readAsArrayBuffer(from.slice(offset, offset + length)));
  },
});
onmessage = (event) => receive(event.data);
