// Turns a view into series that can be drawn against any two of its quantities.
//
// A series has, for each quantity that it knows, one list of values or two: the
// minimum and the maximum. A choice is {series, index, event}, with an event only at one.

// As branch.go names them. The space keeps them apart from any name in a model.
const PERIOD = "period T";
const FREQUENCY = "frame frequency Ω";

function openView(view, numbers) {
  const series = view.branches ? branchSeries(view, numbers) : (view.series ?? []).map((s, i) => plainSeries(s, i, view, numbers));
  const groups = new Map(view.axes.map((name) => [name, view.series ? "" : "Parameters"]));
  const offers = new Map(view.axes.map((name) => [name, view.scales?.[`parameter ${name}`]]).filter(([, offer]) => offer));
  for (const s of series) {
    for (const [name, { group, source }] of s.quantities) {
      groups.set(name, group);
      if (!offers.has(name) && Object.hasOwn(view.scales ?? {}, source)) offers.set(name, view.scales[source]);
    }
  }
  const variable = view.shown ?? view.branches?.[0]?.variables[0]?.name.replace(/₁$/, "");
  const orbits = view.branches?.some((b) => b.measures.some((m) => m.name === PERIOD));
  const y = view.axes[1] ?? [`max ${variable}`, `max ${variable}₁`, variable, `${variable}₁`].slice(orbits ? 0 : 2).find((name) => groups.has(name));
  const regions = (view.regions ?? []).map((r) => ({ ...shading(r), polygons: r.polygons.map((p) => p.map(numbers)) }));
  return { ...view, series, groups, offers, regions, x: view.axes[0], y, range: null, choice: null };
}

function plainSeries({ name, stroke, columns }, i, view, numbers) {
  const quantities = new Map(columns.map((c) => [c.name, { group: "", lists: [numbers(c.values)] }]));
  const length = Math.min(...columns.map(({ values: [start, end] }) => end - start));
  const total = length * view.series.length;
  const style = STROKES[stroke] ?? (total > 10000 ? STROKES.hair : total > 2000 ? STROKES.thin : STROKES.solid);
  return { name, colour: colour(i), visible: true, length, quantities, events: [], dots: stroke === "dots", sample: STROKES[stroke], runs: [{ from: 0, to: length - 1, stroke: style }] };
}

function branchSeries(view, numbers) {
  const orbits = view.branches.some((b) => b.measures.some((m) => m.name === PERIOD));
  const names = new Set(view.branches.flatMap((b) => b.variables.map((v) => v.name)));
  const hues = [];
  return view.branches.map((branch) => {
    const [unstable, doubted] = [branch.unstable, branch.doubted].map(numbers);
    // The curves of a chart that have one kind and one mode are pieces of one boundary.
    const about = branch.varied.length > 1 ? [typeName(branch.kind), branch.mode].filter(Boolean).join(", ") : "";
    const hue = view.bounds ? about : branch.name;
    if (!hues.includes(hue)) hues.push(hue);
    return {
      name: branch.name, about, colour: colour(hues.indexOf(hue)), visible: true, length: unstable.length,
      quantities: branchQuantities(branch, numbers, orbits, names), runs: runsOf(unstable, doubted),
      events: branch.events, branch, unstable, doubted, numbers,
    };
  });
}

function branchQuantities(branch, numbers, orbits, names) {
  const quantities = new Map();
  // The source is the name under which the view has its scale.
  const add = (group, name, source, ...lists) => quantities.has(name) || quantities.set(name, { group, source, lists });
  const [unstable, doubted] = [branch.unstable, branch.doubted].map(numbers);
  for (const { name, values } of branch.varied) add("Parameters", name, `parameter ${name}`, numbers(values));
  const variable = (name, { name: source, min, max }) => {
    const [low, high] = [min, max].map(numbers);
    // The parameter v1 and the variable v_1 are both v₁.
    if (!orbits) return add("Variables", branch.varied.some((p) => p.name === name) ? `${name} (variable)` : name, source, high);
    add("Variables", `max ${name}`, source, high);
    add("Variables", `min ${name}`, source, low);
    add("Variables", `max and min ${name}`, source, ...(min[0] === max[0] ? [high] : [high, low]));
    add("Variables", `max − min ${name}`, "", high.map((x, i) => x - low[i]));
  };
  for (const v of branch.variables) variable(v.name, v);
  // A synchronous v is also the v₁ and the v₂ of clusters, and their v₁ stands for v.
  const flat = (name) => name.normalize("NFKC"); // with no subscripts
  const own = new Map(branch.variables.map((v) => [flat(v.name), v]));
  for (const name of names) {
    const twin = branch.pattern === "synchronous" ? own.get(flat(stemOf(name))) : branch.pattern && own.get(flat(`${name}1`));
    if (twin) variable(name, twin);
  }
  for (const { name, values } of branch.measures) add("Others", name, name, numbers(values));
  add("Others", "unstable values", "", unstable.map((count, i) => (doubted[i] ? NaN : count)));
  for (const { name, value } of branch.fixed) add("Fixed parameters", names.has(name) ? `${name} (parameter)` : name, "", unstable.map(() => value));
  return quantities;
}

const stemOf = (name) => name.replace(/[₀-₉]+$/, "");

// Divides a branch into stretches of one stroke. A bifurcation's critical values do not
// count as unstable, so a step is stable only if both of its ends are.
function runsOf(unstable, doubted) {
  const runs = [];
  for (let i = 1; i < unstable.length; i++) {
    const stroke = doubted[i - 1] || doubted[i] ? STROKES.doubted : unstable[i - 1] || unstable[i] ? STROKES.dashed : STROKES.solid;
    if (runs.at(-1)?.stroke === stroke) runs.at(-1).to = i;
    else runs.push({ from: i - 1, to: i, stroke });
  }
  return runs;
}

// Returns the scales of the view's two axes.
const scalesOf = (view) => [view.x, view.y].map((name) => scaleOf(view.offers.get(name)));

// Returns the pairs of lists [xs, ys] that draw a series: its places on the scales of the view's axes.
function tracksOf(view, series) {
  const scales = scalesOf(view);
  const [xs, ys] = [view.x, view.y].map((name, k) => series.quantities.get(name)?.lists.map((list) => placesOf(scales[k], list)));
  if (!xs || !ys) return [];
  return Array.from({ length: Math.max(xs.length, ys.length) }, (_, k) => [xs[k % xs.length], ys[k % ys.length]]);
}

const drawnSeries = (view) => view.series.filter((s) => s.visible && tracksOf(view, s).length > 0);
const choiceAt = (series, index) => ({ series, index, event: series.events.find((e) => e.index === index) });
const eventsOf = (all) => all.flatMap((series) => series.events.toSorted((a, b) => a.index - b.index).map((event) => ({ series, index: event.index, event })));

// Returns which coordinate of a chart each axis is, or null if the axes are not the chart's.
function chartAxes(view) {
  const order = [view.x, view.y].map((name) => view.axes.indexOf(name));
  return view.bounds && order[0] + order[1] === 1 && !order.includes(-1) ? order : null;
}

// Returns the range [[x0, x1], [y0, y1]] of places that shows all that is drawn, but for what runs off to infinity.
function fitted(view) {
  const order = chartAxes(view);
  if (order) return scalesOf(view).map((scale, k) => view.bounds[order[k]].map((x) => placeOn(scale, x)));
  return [view.x, view.y].map((name, k) => {
    const lists = drawnSeries(view).flatMap((s) => tracksOf(view, s).map((track) => ({ list: track[k], tails: s.branch?.tails ?? [0, 0] })));
    const kept = view.groups.get(name) === "Parameters" ? [] : lists.map(({ list, tails }) => list.subarray(tails[0], list.length - tails[1]));
    return padded(extent(kept.some((list) => list.length > 0) ? kept : lists.map(({ list }) => list)), k ? 0.06 : 0.02);
  });
}

function extent(lists) {
  let [low, high] = [Infinity, -Infinity];
  for (const list of lists) {
    for (let i = 0; i < list.length; i++) {
      if (list[i] < low) low = list[i];
      if (list[i] > high) high = list[i];
    }
  }
  return low <= high ? [low, high] : [0, 1];
}

function padded([low, high], share) {
  const size = Math.max(Math.abs(low), Math.abs(high));
  if (size < NOUGHT) return [-1, 1];
  const margin = high - low > 1e-12 * size ? share * (high - low) : 0.05 * size;
  return [low - margin, high + margin];
}
