// The large plot: what it shows, and the moves that gestures and keys make.

class Plot {
  view = null;
  frame = null;
  #canvas = byId("plot").querySelector("canvas");
  #pending = false;

  constructor() {
    new ResizeObserver(() => this.redraw()).observe(this.#canvas);
  }

  show(view) {
    this.view = view;
    view.range ??= fitted(view);
    this.#draw();
    this.hover(null);
  }

  // Draws once before the next frame, however often it is called.
  redraw() {
    if (this.#pending) return;
    this.#pending = true;
    requestAnimationFrame(() => {
      this.#pending = false;
      this.#draw();
    });
  }

  #draw() {
    const { view } = this;
    const { left, top, width, height } = (this.frame = drawScene(this.#canvas, view, byId("dots").checked));
    Object.assign(byId("area").style, { left: `${left}px`, top: `${top}px`, width: `${width}px`, height: `${height}px` });
    const spans = view.range.map(([low, high], k) => [low, high].map((x) => textAt(scalesOf(view)[k], x, (high - low) / 1000)).join(" to "));
    byId("area").setAttribute("aria-label", `${view.name}: ${view.x} from ${spans[0]}, ${view.y} from ${spans[1]}`);
    this.#ring("chosen", view.choice);
  }

  // Returns the places of a choice on the axes, if it is drawn.
  #placesOf(choice) {
    const tracks = choice?.series.visible ? tracksOf(this.view, choice.series) : [];
    const values = (tracks[choice?.track] ?? tracks[0])?.map((list) => list[choice.index]);
    return values?.every(Number.isFinite) ? values : null;
  }

  #ring(id, choice) {
    const { frame } = this;
    const values = this.#placesOf(choice);
    const [x, y] = values ? [frame.X(values[0]), frame.Y(values[1])] : [NaN, NaN];
    byId(id).hidden = !frame.holds(x, y);
    Object.assign(byId(id).style, { left: `${x - frame.left}px`, top: `${y - frame.top}px` });
  }

  // Names a choice, by default what is there, beside a pixel [x, y]. With null it names nothing.
  hover(at, choice) {
    const { view, frame } = this;
    const within = at && frame.holds(...at);
    choice ??= within ? pick(view, frame, ...at, 12) : null;
    const name = choice ? titleOf(choice) : within && regionAt(view, frame.valueAt(...at))?.name;
    this.#ring("hovered", choice);
    const tip = byId("tip");
    tip.hidden = !name;
    if (!name) return;
    const [x, y] = this.#placesOf(choice) ?? frame.valueAt(...at);
    const [across, up] = scalesOf(view);
    tip.textContent = `${name}\n${view.x} = ${textAt(across, x, 0.1 / frame.sx)}\n${view.y} = ${textAt(up, y, 0.1 / frame.sy)}`;
    const side = at[0] > frame.left + frame.width / 2 ? "calc(-100% - 14px)" : "14px";
    Object.assign(tip.style, { left: `${at[0]}px`, top: `${at[1] + 14}px`, transform: `translateX(${side})` });
  }

  // An axis keeps its range where the new one would be too narrow or too wide for a float.
  setRange(range) {
    const usable = ([low, high]) => high - low > 1e-13 * Math.max(Math.abs(low), Math.abs(high), 1e-100) && high - low < 1e100;
    this.view.range = range.map((span, k) => (usable(span) && span.every((x) => withinScale(scalesOf(this.view)[k], x)) ? span : this.view.range[k]));
    this.hover(null);
    this.redraw();
  }

  fit() {
    this.setRange(fitted(this.view));
  }

  // Moves what is drawn by some pixels.
  pan(dx, dy) {
    const shares = [-dx / this.frame.width, dy / this.frame.height];
    this.setRange(this.view.range.map(([low, high], k) => [low, high].map((x) => x + shares[k] * (high - low))));
  }

  // Magnifies each axis by its factor: about a pixel, or else the chosen point if it is in sight, or else the centre.
  zoom(factors, at) {
    const { left, bottom, width, height } = this.frame;
    const chosen = byId("chosen").hidden ? null : this.#placesOf(this.view.choice);
    const shares = at ? [(at[0] - left) / width, (bottom - at[1]) / height] : [0.5, 0.5];
    this.setRange(this.view.range.map(([low, high], k) => {
      const pivot = !at && chosen ? chosen[k] : low + shares[k] * (high - low);
      return [low, high].map((x) => pivot + (x - pivot) / factors[k]);
    }));
  }

  // Pans, if it must, to bring a choice into sight.
  reveal(choice) {
    const values = this.#placesOf(choice);
    if (!values || this.frame.holds(this.frame.X(values[0]), this.frame.Y(values[1]))) return;
    this.setRange(this.view.range.map(([low, high], k) => (low <= values[k] && values[k] <= high ? [low, high] : [-0.5, 0.5].map((s) => values[k] + s * (high - low)))));
  }
}
