// Draws long lines in a time that depends on what can be seen of them.

// Strokes the points from..to. Of each run of them in one column of pixels it keeps
// the first, the highest, the lowest and the last, which cover the same pixels.
// Since only neighbours in the list are merged, the line may turn back.
function drawLine(ctx, frame, xs, ys, from = 0, to = xs.length - 1) {
  const pen = straightened(clippedPen(ctx, frame));
  const { left, bottom, x0, y0, sx, sy } = frame;
  let column = NaN, low = from, high = from;
  const put = (i) => pen.to(left + (xs[i] - x0) * sx, bottom - (ys[i] - y0) * sy);
  for (let i = from; i <= to; i++) {
    const here = Number.isNaN(ys[i]) ? NaN : Math.floor((xs[i] - x0) * sx);
    if (here === column) {
      if (ys[i] < ys[low]) low = i;
      if (ys[i] > ys[high]) high = i;
      if (i < to) continue;
    }
    if (low !== high) {
      put(Math.min(low, high));
      put(Math.max(low, high));
      if (here !== column) put(i - 1);
    }
    put(i);
    column = here;
    low = high = i;
  }
  pen.end();
}

// Returns a pen that passes on only the points at which a line leaves its heading by a visible amount.
function straightened(pen) {
  const TOLERANCE = 0.4;
  let ax = NaN, ay = NaN; // the last point passed on
  let ux = 0, uy = 0, reach = 0; // the heading from there, and how far the line has gone
  let px = NaN, py = NaN; // the last point given
  const pass = () => {
    pen.to((ax = px), (ay = py));
    reach = 0;
  };
  return {
    to(x, y) {
      if (reach > 0) {
        const along = (x - ax) * ux + (y - ay) * uy;
        if (along > reach - TOLERANCE && Math.abs((x - ax) * uy - (y - ay) * ux) < TOLERANCE) reach = Math.max(reach, along);
        else pass();
      }
      px = x;
      py = y;
      if (reach > 0) return;
      const distance = Math.sqrt((x - ax) ** 2 + (y - ay) ** 2);
      if (Number.isNaN(distance)) pass();
      if (distance > TOLERANCE) [ux, uy, reach] = [(x - ax) / distance, (y - ay) / distance, distance];
    },
    end() {
      pass();
      pen.end();
    },
  };
}

// Returns a pen that cuts its line to the frame: a canvas would lay dashes along all
// of it, however far outside. NaN lifts it.
function clippedPen(ctx, { left, right, top, bottom }) {
  const MARGIN = 10;
  const [x0, x1, y0, y1] = [left - MARGIN, right + MARGIN, top - MARGIN, bottom + MARGIN];
  // One long path that crosses itself costs far more than many short ones. Dashes would start afresh on each.
  const batch = ctx.getLineDash().length > 0 ? Infinity : 32;
  let px = NaN, py = NaN, down = false, count = 0;
  const to = (x, y) => {
    const [ax, ay, dx, dy] = [px, py, x - px, y - py];
    px = x;
    py = y;
    const enter = Math.max(0, dx ? ((dx > 0 ? x0 : x1) - ax) / dx : 0, dy ? ((dy > 0 ? y0 : y1) - ay) / dy : 0);
    const leave = Math.min(1, dx ? ((dx > 0 ? x1 : x0) - ax) / dx : 1, dy ? ((dy > 0 ? y1 : y0) - ay) / dy : 1);
    if (Number.isNaN(dx + dy) || enter > leave || (!dx && (x < x0 || x > x1)) || (!dy && (y < y0 || y > y1))) {
      down = false;
      return;
    }
    if (!down) ctx.moveTo(ax + enter * dx, ay + enter * dy);
    ctx.lineTo(ax + leave * dx, ay + leave * dy);
    down = leave === 1;
    if (++count >= batch) {
      ctx.stroke();
      ctx.beginPath();
      count = 0;
      down = false;
    }
  };
  ctx.beginPath();
  return { to, end: () => ctx.stroke() };
}
