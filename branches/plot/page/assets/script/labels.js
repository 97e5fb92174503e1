// Writes the labels of events, those on top first. A label needs a place that is free and
// is nearest to its own marker, which must be in sight. Otherwise it waits for a closer zoom.

function drawLabels(ctx, frame, placed) {
  const HEIGHT = 11;
  const overlap = (a, b) => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];
  const gap = (box, { x, y }) => Math.hypot(x - clamp(x, box[0], box[2]), y - clamp(y, box[1], box[3]));
  const together = (a, b) => Math.hypot(a.x - b.x, a.y - b.y) < 3;
  const boxes = [];
  Object.assign(ctx, { font: `${HEIGHT}px ${FONT}`, textAlign: "left", textBaseline: "top", fillStyle: INK, strokeStyle: "#ffffffd0", lineWidth: 3 });
  placed.toReversed().forEach((own, i, all) => {
    if (own.track > 0 || all.slice(0, i).some((above) => together(own, above))) return;
    const width = ctx.measureText(own.event.label).width + 2;
    const [right, left] = [7, -6 - width];
    const box = [[right, -18], [right, 7], [left, -18], [left, 7], [right + 3, -5], [left - 3, -5]]
      .map(([dx, dy]) => [own.x + dx, own.y + dy, own.x + dx + width, own.y + dy + HEIGHT])
      .find((a) => frame.holds(a[0], a[1]) && frame.holds(a[2], a[3]) && !boxes.some((b) => overlap(a, b)) &&
        all.every((other) => together(own, other) || gap(a, other) > gap(a, own) + 2));
    if (!box) return;
    boxes.push(box);
    ctx.strokeText(own.event.label, box[0], box[1]);
    ctx.fillText(own.event.label, box[0], box[1]);
  });
}
