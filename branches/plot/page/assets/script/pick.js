// Finds what is under the pointer.

// Returns the choice within reach of a pixel, or null. A marker wins over a
// line, and anywhere on a line gives the nearer end of that step.
function pick(view, frame, px, py, reach) {
  const marker = pickMarker(view, frame, px, py, 0.6 * reach);
  if (marker) return marker;
  let best = null;
  let least = reach * reach;
  for (const series of drawnSeries(view)) {
    tracksOf(view, series).forEach(([xs, ys], track) => {
      let ax = NaN, ay = NaN;
      for (let i = 0; i < series.length; i++) {
        const bx = frame.X(xs[i]) - px, by = frame.Y(ys[i]) - py;
        const dx = ax - bx, dy = ay - by;
        const back = series.dots ? 0 : clamp(-(bx * dx + by * dy) / (dx * dx + dy * dy), 0, 1) || 0;
        const square = back ? (bx + back * dx) ** 2 + (by + back * dy) ** 2 : bx * bx + by * by;
        if (square < least) {
          least = square;
          best = { series, index: back > 0.5 ? i - 1 : i, track };
        }
        ax = bx;
        ay = by;
      }
    });
  }
  return best && { ...best, ...choiceAt(best.series, best.index) };
}

// Of markers that lie on each other, each click takes the next one down.
function pickMarker(view, frame, px, py, reach) {
  const distance = ({ x, y }) => Math.hypot(x - px, y - py);
  const near = placedEvents(view, frame).filter((placed) => distance(placed) <= reach);
  const least = Math.min(...near.map(distance));
  const pile = near.filter((placed) => distance(placed) < least + 1);
  return pile.at(Math.max(0, pile.findIndex(({ event }) => event === view.choice?.event)) - 1);
}

// Returns the region of a chart that holds a pair of places on the axes, if one does.
function regionAt(view, [x, y]) {
  const [order, scales] = [chartAxes(view), scalesOf(view)];
  return order && view.regions.find(({ polygons }) => {
    let within = false;
    for (const corners of polygons) {
      const [xs, ys] = order.map((k, axis) => placesOf(scales[axis], corners[k]));
      for (let i = 0, j = xs.length - 1; i < xs.length; j = i++) {
        if (ys[i] > y !== ys[j] > y && x < xs[i] + ((y - ys[i]) * (xs[j] - xs[i])) / (ys[j] - ys[i])) within = !within;
      }
    }
    return within;
  });
}
