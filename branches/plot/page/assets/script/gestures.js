// Zooms, pans and chooses with a mouse, a pen or fingers.

function listenToPointers(plot, choose) {
  const host = byId("plot");
  const pointers = new Map(); // those that are down, and where each is
  let press = null; // {at, dragged, boxing, axes}

  const place = (e) => {
    const { left, top } = host.getBoundingClientRect();
    return [e.clientX - left, e.clientY - top];
  };
  // Beside an axis, a gesture acts on that axis alone.
  const axesAt = ([x, y]) => [x >= plot.frame.left, y <= plot.frame.bottom];
  const zoom = (factor, at, axes) => plot.zoom(axes.map((on) => (on ? factor : 1)), at);

  host.addEventListener("pointerdown", (e) => {
    if (e.button !== 0) return;
    host.setPointerCapture(e.pointerId);
    const at = place(e);
    pointers.set(e.pointerId, at);
    press = { at, dragged: pointers.size > 1, boxing: e.shiftKey, axes: axesAt(at) };
  });

  host.addEventListener("pointermove", (e) => {
    const [at, before] = [place(e), pointers.get(e.pointerId)];
    if (!before) return plot.hover(at);
    press.dragged ||= Math.hypot(at[0] - press.at[0], at[1] - press.at[1]) > (e.pointerType === "touch" ? 8 : 3);
    if (!press.dragged) return;
    pointers.set(e.pointerId, at);
    if (press.boxing) return showBox(plot.frame, press.at, at);
    const other = [...pointers].find(([id]) => id !== e.pointerId)?.[1];
    if (other) {
      const apart = ([x, y]) => Math.max(10, Math.hypot(x - other[0], y - other[1]));
      zoom(apart(at) / apart(before), at.map((x, k) => (x + other[k]) / 2), press.axes);
    }
    plot.pan(...at.map((x, k) => (press.axes[k] ? (x - before[k]) / pointers.size : 0)));
  });

  const release = (e) => {
    if (!pointers.delete(e.pointerId)) return;
    const at = place(e);
    byId("box").hidden = true;
    if (e.type === "pointercancel") return;
    if (!press.dragged) {
      const choice = pick(plot.view, plot.frame, ...at, e.pointerType === "touch" ? 22 : 12);
      if (choice) choose(choice);
      plot.hover(at, choice); // on a phone, the rest is out of sight
    } else if (press.boxing) {
      const [a, b] = [press.at, at].map((corner) => plot.frame.valueAt(...corner));
      plot.setRange([0, 1].map((k) => [Math.min(a[k], b[k]), Math.max(a[k], b[k])]));
    }
  };
  host.addEventListener("pointerup", release);
  host.addEventListener("pointercancel", release);
  host.addEventListener("pointerleave", (e) => e.pointerType === "touch" || plot.hover(null));
  host.addEventListener("dblclick", () => plot.fit());

  host.addEventListener("wheel", (e) => {
    e.preventDefault();
    // A wheel may count in lines, and a touchpad sends a pinch as small turns with Ctrl.
    const pixels = e.deltaY * (e.deltaMode ? 30 : 1) * (e.ctrlKey ? 5 : 1);
    zoom(Math.exp(-clamp(pixels, -200, 200) / 500), place(e), axesAt(place(e)));
  }, { passive: false });
}

function showBox(frame, a, b) {
  byId("box").hidden = false;
  Object.assign(byId("box").style, {
    left: `${Math.min(a[0], b[0]) - frame.left}px`, width: `${Math.abs(a[0] - b[0])}px`,
    top: `${Math.min(a[1], b[1]) - frame.top}px`, height: `${Math.abs(a[1] - b[1])}px`,
  });
}
