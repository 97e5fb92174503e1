// Draws long lists of points in a time that depends on what can be seen of them.

// Strokes the points from..to. Of each run of them in one column of pixels it keeps
// the first, the highest, the lowest and the last, which cover the same pixels.
// Since only neighbours in the list are merged, the line may turn back.
function drawLine(ctx, frame, xs, ys, from = 0, to = xs.length - 1) {
  const pen = clippedPen(ctx, frame);
  const { left, bottom, x0, y0, sx, sy } = frame;
  let column = NaN, lastX = 0, lastY = 0, low = 0, high = 0, lowFirst = true;
  const flush = () => {
    if (low === high) return;
    pen.to(lastX, lowFirst ? low : high);
    pen.to(lastX, lowFirst ? high : low);
    pen.to(lastX, lastY);
  };
  for (let i = from; i <= to; i++) {
    const x = left + (xs[i] - x0) * sx;
    const y = bottom - (ys[i] - y0) * sy;
    if (Math.floor(x) === column && !Number.isNaN(y)) {
      if (y < low) (low = y), (lowFirst = false);
      if (y > high) (high = y), (lowFirst = true);
    } else {
      flush();
      pen.to(x, y);
      column = Number.isNaN(y) ? NaN : Math.floor(x);
      low = high = y || 0;
    }
    lastX = x;
    lastY = y;
  }
  flush();
  pen.end(lastX, lastY);
}

// Returns a pen that cuts its line to the frame: a canvas would lay dashes along all
// of it, however far outside. NaN lifts it, and it skips moves too small to see.
function clippedPen(ctx, { left, right, top, bottom }) {
  const MARGIN = 10;
  const [x0, x1, y0, y1] = [left - MARGIN, right + MARGIN, top - MARGIN, bottom + MARGIN];
  // One long path that crosses itself costs far more than many short ones. Dashes would start afresh on each.
  const batch = ctx.getLineDash().length > 0 ? Infinity : 32;
  let px = NaN, py = NaN, down = false, count = 0;
  const move = (x, y) => {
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
  return {
    to(x, y) {
      if (!(Math.abs(x - px) + Math.abs(y - py) < 1.5)) move(x, y);
    },
    end(x, y) {
      move(x, y);
      ctx.stroke();
    },
  };
}

// Draws a dot at each point, but only once in a cell of half a dot's width.
function drawDots(ctx, frame, xs, ys, length, size) {
  const cell = Math.max(1.5, size / 2);
  const across = Math.ceil(frame.right / cell) + 2;
  const taken = new Uint8Array(across * (Math.ceil(frame.bottom / cell) + 2));
  for (let i = 0; i < length; i++) {
    const x = frame.X(xs[i]);
    const y = frame.Y(ys[i]);
    const at = Math.floor(y / cell) * across + Math.floor(x / cell);
    if (!frame.holds(x, y) || taken[at]) continue;
    taken[at] = 1;
    if (size < 4) {
      ctx.fillRect(x - size / 2, y - size / 2, size, size);
    } else {
      ctx.beginPath();
      ctx.arc(x, y, size / 2, 0, 2 * Math.PI);
      ctx.fill();
    }
  }
}
