// Lists what the lines, markers and shades mean, and switches series on and off.

function showKey(view) {
  const strokes = new Set(view.series.filter((s) => s.branch).flatMap((s) => s.runs.map((run) => run.stroke)));
  const events = view.series.flatMap((s) => s.events);
  const curves = view.axes.length > 1;
  const swatch = (fill) => icon(18, (ctx) => {
    Object.assign(ctx, { fillStyle: fill, strokeStyle: "#aab1b8" });
    ctx.rect(-8.5, -6.5, 17, 13);
    ctx.fill();
    ctx.stroke();
  });
  const entries = [
    ...[
      [STROKES.solid, curves ? "stability boundary" : "stable"],
      [STROKES.dashed, curves ? "already unstable" : "unstable"],
      [STROKES.doubted, "stability not known"],
    ].filter(([stroke]) => strokes.has(stroke)).map(([stroke, name]) => [strokeIcon(stroke), name]),
    ...[...new Set(events.map((e) => e.type))].map((type) => [markerIcon({ type }), typeName(type)]),
    ...(events.some((e) => e.transversal) ? [[element("span", { class: "faint" }, "filled: tangential, hollow: transversal")]] : []),
    ...(chartAxes(view) ? view.regions : []).map(({ name, fill }) => [swatch(fill), name]),
    ...[...new Set(chartAxes(view) && view.probes?.map((p) => p.stable))].map((stable) => [
      icon(16, (ctx) => drawProbe(ctx, 0, 0, stable)), stable ? "probe, stable" : "probe, not stable"]),
  ];
  byId("key").replaceChildren(...entries.map((entry) => element("li", {}, ...entry)));
}

function showLegend(view, changed) {
  const boxes = [];
  const set = (indices, visible) => {
    for (const i of indices) view.series[i].visible = boxes[i].checked = visible;
    changed();
  };
  const sampleOf = (s) => (s.dots ? markerIcon({ type: "hopf" }, s.colour) : strokeIcon(s.sample ?? STROKES.solid, s.colour));
  const label = (series, ...content) => {
    const i = view.series.indexOf(series);
    boxes[i] = element("input", { type: "checkbox", "aria-label": series.name, change: () => set([i], boxes[i].checked) });
    boxes[i].checked = series.visible;
    return element("label", tracksOf(view, series).length > 0 ? {} : { class: "absent", title: "Not on these axes" }, boxes[i], ...content);
  };
  // The curves of a chart go by their numbers, in a group for each colour.
  const group = (about) => {
    const curves = view.series.filter((s) => s.about === about);
    return element("div", { role: "group", "aria-label": about }, element("span", {}, sampleOf(curves[0]), about), ...curves.map((s) => label(s, s.name.split("/").at(-1))));
  };
  const entries = view.bounds
    ? [...new Set(view.series.map((s) => s.about))].map(group)
    : view.series.map((s) => label(s, sampleOf(s), s.name, ...(s.about ? [element("span", { class: "faint" }, s.about)] : [])));
  const all = (name, visible) => element("button", { "aria-label": `Show ${name.toLowerCase()}`, click: () => set(boxes.keys(), visible) }, name);
  byId("legend").replaceChildren(...(boxes.length > 3 ? [element("span", {}, all("All", true), " ", all("None", false))] : []), ...entries);
  byId("legend").hidden = boxes.length === 0;
}
