// Shows roots or multipliers by mode: in the complex plane, and as numbers.

function spectrumParts(modes, orbit, digits) {
  const what = orbit ? "Floquet multipliers" : "Characteristic roots";
  const heading = element("h3", {}, what);
  const all = modes.flatMap(({ values = [] }) => values);
  if (all.length === 0) return [heading, remark("None is near the stability boundary, or beyond it.")];
  const marker = ({ transversal }) => ({ type: "hopf", transversal });
  const ink = (mode) => colour(modes.indexOf(mode) + (modes[0].transversal ? 1 : 0)); // the first is the tangential mode's
  const far = orbit && all.some((z) => Math.hypot(...z) > FARTHEST);

  const plane = picture({ class: "plane", "aria-label": `${what} in the complex plane. The tables below list them.` }, (ctx, width, height) => {
    const frame = frameOf(ctx, width, height, orbit ? aroundCircle(all) : aroundAxis(all), 10);
    inside(ctx, frame, () => {
      drawStableSet(ctx, frame, orbit);
      drawGrid(ctx, frame);
    });
    drawAxes(ctx, frame, orbit ? "Re μ" : "Re λ", orbit ? "Im μ" : "Im λ");
    // Hollow markers go first, so that they hide no filled one.
    for (const mode of modes.toReversed()) {
      for (const z of mode.values ?? []) {
        const scale = orbit ? Math.min(1, FARTHEST / Math.hypot(...z)) : 1;
        drawMarker(ctx, frame.X(z[0] * scale), frame.Y(z[1] * scale), { ...marker(mode), type: scale < 1 ? "homoclinic" : "hopf" }, ink(mode));
      }
    }
  });

  const lists = modes.map((mode) => {
    const rows = (mode.values ?? []).map((z) => tableRow([...z, ...(orbit ? [Math.hypot(...z)] : [])].map((x) => number(x, digits))));
    const list = rows.length > 0 ? table(["real", "imaginary", ...(orbit ? ["modulus"] : [])], rows) : remark("None is near the boundary.");
    if (!mode.mode) return list;
    return element("details", modes.length <= 3 ? { open: "" } : {}, element("summary", {}, markerIcon(marker(mode), ink(mode)), mode.mode), list);
  });
  const note = far ? [remark(`A star stands for a multiplier of modulus above ${FARTHEST}, in its direction.`)] : [];
  return [heading, plane, ...note, element("div", { id: "spectrum" }, ...lists)];
}

// A multiplier can be a million, which would leave no circle to see.
const FARTHEST = 3;

function aroundCircle(values) {
  const near = values.map((z) => z.map((part) => part * Math.min(1, FARTHEST / Math.hypot(...z)) || 0));
  const [x, y] = [0, 1].map((k) => padded(extent([[-1, 1], near.map((z) => z[k])]), 0.07));
  return (aspect) => {
    const height = Math.max(y[1] - y[0], (x[1] - x[0]) / aspect);
    return [[x, height * aspect], [y, height]].map(([[low, high], size]) => [(low + high - size) / 2, (low + high + size) / 2]);
  };
}

// A root on the axis, or all but, is shown on the scale of its frequency.
function aroundAxis(values) {
  const [x, y] = [0, 1].map((k) => extent([[0], values.map((z) => z[k])]));
  const size = Math.max(x[1] - x[0], 0.02 * (y[1] - y[0]));
  const ROUNDING = 1e-14; // a lone root that is 0 but for this gives no scale
  const reach = size < ROUNDING ? 1 : size;
  const height = Math.max(-y[0], y[1], 0.02 * reach);
  return [[Math.min(x[0], -0.2 * reach) - 0.08 * reach, x[1] + 0.2 * reach], [-1.15 * height, 1.15 * height]];
}

function drawStableSet(ctx, frame, orbit) {
  ctx.beginPath();
  if (orbit) ctx.arc(frame.X(0), frame.Y(0), frame.sy, 0, 2 * Math.PI);
  else ctx.rect(-10, -10, frame.X(0) + 10, frame.bottom + 20);
  ctx.fillStyle = "#e9f4fb";
  ctx.fill();
  setStroke(ctx, { width: 1, dash: [] }, "#454d55");
  ctx.stroke();
}
