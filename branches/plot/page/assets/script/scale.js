// @ts-check
// Maps values to places along an axis, as package scale does, and marks a logarithmic axis.

/** @typedef {{log: boolean, unit: number}} Scale With a unit, a logarithmic scale runs through 0. */
/** @typedef {{scale: Scale, needed: boolean}} Offer The logarithmic scale of a quantity, and whether it is in use. */
/** @typedef {{at: number, text: string}} Tick */

/** @type {Scale} */
const LINEAR = { log: false, unit: 0 };

// An axis of this many decades surely holds two powers of ten.
const FEWEST_DECADES = 2;

// A value must stay this far within the range of a float, so that its ticks can be computed.
const MOST_DECADES = 250;

// A tick may lie on the end of an axis, whose logarithm is rounded.
const PLACE_ROUNDING = 1e-9;

/** @type {(offer: Offer | undefined) => Scale} */
const scaleOf = (offer) => (offer?.needed ? offer.scale : LINEAR);

/** @type {(scale: Scale, x: number) => number} */
function placeOn({ log, unit }, x) {
  if (!log) return x;
  if (unit) return Math.asinh(x / (2 * unit)) / Math.LN10;
  return x > 0 ? Math.log10(x) : NaN;
}

/** @type {(scale: Scale, place: number) => number} */
function valueOn({ log, unit }, place) {
  if (!log) return place;
  return unit ? 2 * unit * Math.sinh(place * Math.LN10) : 10 ** place;
}

/** @type {(scale: Scale, place: number) => boolean} */
const withinScale = (scale, place) => !scale.log || Math.abs(place) < MOST_DECADES;

/** @type {WeakMap<Float64Array, {scale: Scale, places: Float64Array}>} */
const lastPlaces = new WeakMap();

/**
 * Returns the places of a list, which are kept from one frame to the next.
 * @type {(scale: Scale, list: Float64Array) => Float64Array}
 */
function placesOf(scale, list) {
  if (!scale.log) return list;
  const last = lastPlaces.get(list);
  if (last?.scale === scale) return last.places;
  const places = list.map((x) => placeOn(scale, x));
  lastPlaces.set(list, { scale, places });
  return places;
}

/**
 * Spells the value at a place, just finely enough to tell it from one that is a step further on.
 * @type {(scale: Scale, place: number, step: number) => string}
 */
function textAt(scale, place, step) {
  const x = valueOn(scale, place);
  return numberTo(x, scale.log ? valueOn(scale, place + step) - x : step);
}

/**
 * Returns about so many ticks in a range of places: round numbers, or over some decades the powers of ten and 0.
 * @type {(scale: Scale, range: number[], most: number) => Tick[]}
 */
function scaleTicks(scale, [low, high], most) {
  if (!scale.log || high - low < FEWEST_DECADES) {
    return ticks([valueOn(scale, low), valueOn(scale, high)], most).map(({ at, text }) => ({ at: placeOn(scale, at), text }));
  }
  const stride = Math.ceil((high - low) / Math.max(most, 2));
  const unit = Math.round(Math.log10(scale.unit));
  const [lowest, highest] = scale.unit ? [unit + stride, unit + Math.ceil(Math.max(-low, high))] : [Math.floor(low), Math.ceil(high)];
  const all = [{ at: placeOn(scale, 0), text: "0" }];
  for (let power = Math.ceil(lowest / stride) * stride; power <= highest; power += stride) {
    all.push({ at: placeOn(scale, 10 ** power), text: powerText(power) }, { at: placeOn(scale, -(10 ** power)), text: `−${powerText(power)}` });
  }
  return all.filter(({ at }) => low - PLACE_ROUNDING <= at && at <= high + PLACE_ROUNDING);
}

/** @type {(power: number) => string} */
const powerText = (power) => `10${[...String(power)].map((c) => (c === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(c)])).join("")}`;
