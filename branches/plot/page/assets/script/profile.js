// Draws an orbit over one period: a panel for each variable, with a line for each node or cluster.
// An angle that winds ends above its start by its gain.

function profilePanels({ phases, names, variables }, period, prefix, gains) {
  const ts = [...climb(phases), 1].map((s) => s * period);
  const panels = new Map();
  names.forEach((name, i) => {
    const values = climb(variables[i]);
    panels.set(stemOf(name), [...(panels.get(stemOf(name)) ?? []), { name, ys: [...values, values[0] + (gains[i] ?? 0)] }]);
  });
  const pictures = [...panels].map(([stem, lines]) => {
    const span = extent(lines.map(({ ys }) => ys));
    const name = prefix + (lines.length > 1 ? stem : lines[0].name);
    return picture({ "aria-label": `${name} over one period, from ${number(span[0], 4)} to ${number(span[1], 4)}` }, (ctx, width, height) => {
      const frame = frameOf(ctx, width, height, [[0, period], padded(span, 0.08)], 10);
      drawGrid(ctx, frame);
      drawAxes(ctx, frame, "t", name);
      lines.forEach(({ ys }, i) => {
        setStroke(ctx, STROKES.thin, colour(i));
        drawLine(ctx, frame, ts, ys);
      });
    });
  });
  const [first] = panels.values();
  const key = first?.length > 1 && first.length <= COLOURS.length ? first.map(({ name }, i) => element("span", {}, strokeIcon(STROKES.thin, colour(i)), name)) : [];
  return element("div", {}, element("div", { class: "panels" }, ...pictures), element("div", { class: "lines" }, ...key));
}
