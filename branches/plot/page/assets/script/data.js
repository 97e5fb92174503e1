// Unpacks what pack.go and detail.go have packed.

const DETAILS_PER_PACKET = 256;

function inflate(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")));
}

// Returns the function that gives the numbers of a span.
async function unpackNumbers(base64) {
  const planes = new Uint8Array(await inflate(base64).arrayBuffer());
  const n = planes.length / 8;
  const bytes = new Uint8Array(planes.length);
  for (let k = 0; k < 8; k++) {
    for (let i = 0; i < n; i++) bytes[8 * i + k] = planes[k * n + i];
  }
  const pool = new Float64Array(bytes.buffer);
  return ([start, end]) => pool.subarray(start, end);
}

let lastPacket = {};

// Returns the detail of a chosen point of a branch, or null if the result has none.
async function detailOf({ series, index, event }) {
  const at = event ? series.length + series.events.indexOf(event) : index;
  const packed = series.branch.details[Math.floor(at / DETAILS_PER_PACKET)];
  if (lastPacket.packed !== packed) lastPacket = { packed, details: inflate(packed).json() };
  return (await lastPacket.details)[at % DETAILS_PER_PACKET];
}

function climb({ low, unit, steps }) {
  let level = 0;
  return steps.map((step) => low + unit * (level += step));
}
