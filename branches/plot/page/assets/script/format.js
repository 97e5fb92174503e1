// Spells numbers and the types of events.

// What Newton's method leaves of a zero is less than this.
const NOUGHT = 1e-30;

function number(x, digits = 7) {
  const size = Math.abs(x);
  const rounded = Number(x.toPrecision(digits));
  const text = x !== 0 && (size < 1e-4 || size >= 1e7) ? rounded.toExponential().replace("+", "") : String(rounded);
  return text.replaceAll("-", "−");
}

// Spells x just finely enough to tell it from a number that is step away.
function numberTo(x, step) {
  if (Math.abs(x) < step / 2) return "0";
  return number(x, clamp(Math.floor(Math.log10(Math.abs(x))) - Math.floor(Math.log10(step)) + 1, 1, 16));
}

const clamp = (x, low, high) => Math.min(Math.max(x, low), high);

const PROPER = {
  "bogdanov-takens": "Bogdanov–Takens",
  "neimark-sacker": "Neimark–Sacker",
  "period-doubling": "period doubling",
  "double-hopf": "double Hopf",
  "generalized-hopf": "generalised Hopf",
  "zero-hopf": "zero–Hopf",
  "fold-flip": "fold–flip",
  hopf: "Hopf",
};

const typeName = (type) => (Object.hasOwn(PROPER, type) ? PROPER[type] : type);
