// Draws a pair of axes, and maps between values and pixels.

function ticks([low, high], most) {
  const rough = (high - low) / Math.max(most, 2);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((m) => m * power >= rough * 0.85);
  const first = Math.ceil(low / step - 1e-9);
  const count = clamp(Math.floor(high / step + 1e-9) - first + 1, 0, 50);
  return Array.from({ length: count }, (_, i) => ({ at: (first + i) * step, text: numberTo((first + i) * step, step) }));
}

// Returns the frame: the rectangle inside the axes, its ticks, and where a value lies.
// range is [[x0, x1], [y0, y1]], or a function of the rectangle's width over its height.
// With scales, the range and the frame deal in places on those.
function frameOf(ctx, width, height, range, size, [across, up] = [LINEAR, LINEAR]) {
  ctx.font = `${size}px ${FONT}`;
  const widest = (marks) => Math.max(0, ...marks.map(({ text }) => ctx.measureText(text).width));
  const rangeAt = (left) => (typeof range === "function" ? range((width - left - size) / (height - 4 * size)) : range);
  const frame = { top: 0.7 * size, height: height - 4 * size, size };
  frame.yTicks = scaleTicks(up, rangeAt(4 * size)[1], frame.height / (size > 11 ? 60 : 28));
  // The margin has room to spare and grows in jumps, so that the plot does not shiver while it is zoomed.
  frame.left = Math.round(size * (2.2 + Math.max(width > 500 ? 3 : 2, Math.ceil(widest(frame.yTicks) / size))));
  frame.width = width - frame.left - size;
  const [[x0, x1], [y0, y1]] = rangeAt(frame.left);
  frame.xTicks = scaleTicks(across, [x0, x1], frame.width / Math.max(size > 11 ? 80 : 40, widest(scaleTicks(across, [x0, x1], 8)) + 2.5 * size));
  const [sx, sy] = [frame.width / (x1 - x0), frame.height / (y1 - y0)];
  const { left, top } = frame;
  const [right, bottom] = [left + frame.width, top + frame.height];
  return Object.assign(frame, {
    right, bottom, x0, y0, sx, sy,
    X: (x) => left + (x - x0) * sx,
    Y: (y) => bottom - (y - y0) * sy,
    valueAt: (px, py) => [x0 + (px - left) / sx, y0 + (bottom - py) / sy],
    holds: (px, py) => px >= left - 0.5 && px <= right + 0.5 && py >= top - 0.5 && py <= bottom + 0.5,
  });
}

function drawGrid(ctx, frame) {
  ctx.fillStyle = "#00000010";
  for (const { at } of frame.xTicks) ctx.fillRect(Math.round(frame.X(at)), frame.top, 1, frame.height);
  for (const { at } of frame.yTicks) ctx.fillRect(frame.left, Math.round(frame.Y(at)), frame.width, 1);
}

function drawAxes(ctx, frame, xName, yName) {
  const { left, top, width, height, bottom, size } = frame;
  setStroke(ctx, { width: 1, dash: [] }, "#7a838c");
  ctx.strokeRect(left + 0.5, Math.round(top) + 0.5, width, Math.round(height));
  Object.assign(ctx, { font: `${size}px ${FONT}`, fillStyle: "#454d55", textAlign: "center", textBaseline: "top" });
  for (const { at, text } of frame.xTicks) {
    ctx.fillText(text, Math.min(frame.X(at), frame.right + size - ctx.measureText(text).width / 2), bottom + 0.5 * size);
  }
  Object.assign(ctx, { textAlign: "right", textBaseline: "middle" });
  for (const { at, text } of frame.yTicks) ctx.fillText(text, left - 0.45 * size, frame.Y(at));
  Object.assign(ctx, { font: `${size + 2}px ${FONT}`, fillStyle: INK, textAlign: "center" });
  ctx.fillText(xName, left + width / 2, bottom + 2.45 * size);
  ctx.save();
  ctx.translate(0.8 * size, top + height / 2);
  if (stemOf(yName).length > 1 || yName.length > 2) ctx.rotate(-Math.PI / 2); // a lone letter stays upright
  ctx.fillText(yName, 0, 0);
  ctx.restore();
}

// Calls draw, and keeps what it draws inside the frame.
function inside(ctx, frame, draw) {
  ctx.save();
  ctx.beginPath();
  ctx.rect(frame.left, Math.round(frame.top), frame.width + 1, Math.round(frame.height) + 1);
  ctx.clip();
  draw();
  ctx.restore();
}
