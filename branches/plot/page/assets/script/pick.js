// Finds what is under the pointer.

// Returns the choice within reach of a pixel, or null. A marker wins over a
// line, and anywhere on a line gives the nearer end of that step.
function pick(view, frame, px, py, reach) {
  let best = null;
  let least = 0.6 * reach;
  for (const placed of placedEvents(view, frame)) {
    const distance = Math.hypot(placed.x - px, placed.y - py);
    if (distance <= least) [best, least] = [placed, distance];
  }
  if (best) return best;
  least = reach * reach;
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

// Returns the region of a chart that holds a pair of values on the axes, if one does.
function regionAt(view, [x, y]) {
  const order = chartAxes(view);
  return order && view.regions.find(({ polygons }) => {
    let within = false;
    for (const corners of polygons) {
      const [xs, ys] = order.map((k) => corners[k]);
      for (let i = 0, j = xs.length - 1; i < xs.length; j = i++) {
        if (ys[i] > y !== ys[j] > y && x < xs[i] + ((y - ys[i]) * (xs[j] - xs[i])) / (ys[j] - ys[i])) within = !within;
      }
    }
    return within;
  });
}
