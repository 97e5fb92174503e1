// Draws a view, and returns its frame.

const COUNTS = ["node number", "wave number", "unstable values"];

function drawScene(canvas, view, withPoints) {
  const ctx = surface(canvas);
  const scales = scalesOf(view);
  const frame = frameOf(ctx, canvas.clientWidth, canvas.clientHeight, view.range, canvas.clientWidth < 500 ? 11.5 : 13, scales);
  if (COUNTS.includes(view.x)) frame.xTicks = frame.xTicks.filter(({ at }) => Number.isInteger(at));
  if (COUNTS.includes(view.y)) frame.yTicks = frame.yTicks.filter(({ at }) => Number.isInteger(at));
  const drawn = drawnSeries(view);
  const order = chartAxes(view);
  const pixel = (at) => [frame.X(placeOn(scales[0], at[order[0]])), frame.Y(placeOn(scales[1], at[order[1]]))];
  inside(ctx, frame, () => {
    if (order) view.regions.forEach((region) => drawRegion(ctx, region, pixel));
    drawGrid(ctx, frame);
    for (const series of drawn) drawSeries(ctx, frame, series, tracksOf(view, series), withPoints);
    if (order) view.probes?.forEach(({ at, stable }) => drawProbe(ctx, ...pixel(at), stable));
  });
  drawAxes(ctx, frame, view.x, view.y);
  const chosen = ({ event }) => event === view.choice?.event;
  drawEvents(ctx, frame, placedEvents(view, frame).sort((a, b) => chosen(a) - chosen(b)));
  return frame;
}

function drawRegion(ctx, { polygons, fill }, pixel) {
  ctx.beginPath();
  for (const [first, second] of polygons) {
    first.forEach((x, i) => ctx[i ? "lineTo" : "moveTo"](...pixel([x, second[i]])));
    ctx.closePath();
  }
  ctx.fillStyle = fill;
  ctx.fill(); // a hole winds the other way
}

function drawSeries(ctx, frame, series, tracks, withPoints) {
  ctx.fillStyle = series.colour;
  for (const [xs, ys] of tracks) {
    for (const { from, to, stroke } of series.dots ? [] : series.runs) {
      setStroke(ctx, stroke, series.colour);
      drawLine(ctx, frame, xs, ys, from, to);
    }
    if (series.dots) drawCloud(ctx, frame, xs, ys, series.length);
    else if (withPoints || series.length === 1) drawDots(ctx, frame, xs, ys, series.length, series.length > 1000 ? 3.9 : 5);
  }
}

function drawProbe(ctx, x, y, stable) {
  setStroke(ctx, STROKES.thin, INK);
  ctx.beginPath();
  if (stable) ctx.arc(x, y, 5.5, 0, 2 * Math.PI);
  for (const side of [-3, 3]) {
    ctx.moveTo(x - side, y - 3);
    ctx.lineTo(x + side, y + 3);
  }
  ctx.stroke();
}

// Returns the choices at the events that are in sight, each with its place. The ends come
// first, since one is often also an event of another branch, which says more and goes on top.
function placedEvents(view, frame) {
  return drawnSeries(view)
    .flatMap((series) =>
      tracksOf(view, series).flatMap(([xs, ys], track) =>
        series.events.map((event) => ({ series, index: event.index, event, track, x: frame.X(xs[event.index]), y: frame.Y(ys[event.index]) }))))
    .filter(({ x, y }) => frame.holds(x, y))
    .sort((a, b) => Boolean(b.event.end) - Boolean(a.event.end));
}

function drawEvents(ctx, frame, placed) {
  for (const { series, event, x, y } of placed) drawMarker(ctx, x, y, event, series.colour);
  if (placed.length < (frame.width * frame.height) / 2500) drawLabels(ctx, frame, placed);
}
