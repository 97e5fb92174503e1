// Zooms, pans and chooses with the keyboard, while the plot has the focus.

const ZOOM = 1.5;

function listenToKeys(plot, choose) {
  // Each move takes the series that are drawn and the present choice, and returns the next.
  const along = (to) => (_, { series, index }) => choiceAt(series, clamp(to(index, series.length), 0, series.length - 1));
  const across = (step) => (drawn, { series, index }) => {
    const next = drawn.at((drawn.indexOf(series) + step) % drawn.length);
    return choiceAt(next, Math.round((index / Math.max(1, series.length - 1)) * (next.length - 1)));
  };
  const toEvent = (step) => (drawn, now) => {
    const all = eventsOf(drawn);
    const at = all.findIndex(({ event }) => event === now.event);
    if (at >= 0) return all[at + step];
    const beyond = ({ series, index }) => step * (drawn.indexOf(series) - drawn.indexOf(now.series) || index - now.index) > 0;
    return step > 0 ? all.find(beyond) : all.findLast(beyond);
  };
  const go = (move) => () => {
    const drawn = drawnSeries(plot.view);
    const now = plot.view.choice;
    const next = drawn.includes(now?.series) ? move(drawn, now) : drawn[0] && choiceAt(drawn[0], 0);
    if (next) choose(next);
  };
  const pan = (x, y) => () => plot.pan((x * plot.frame.width) / 10, (y * plot.frame.height) / 10);
  const zoom = (x, y) => () => plot.zoom([ZOOM ** x, ZOOM ** y]);

  const actions = new Map(Object.entries({
    ArrowLeft: go(along((i) => i - 1)), ArrowRight: go(along((i) => i + 1)),
    Home: go(along(() => 0)), End: go(along((_, n) => n - 1)),
    ArrowUp: go(across(-1)), ArrowDown: go(across(1)),
    PageUp: go(toEvent(-1)), PageDown: go(toEvent(1)),
    ShiftArrowLeft: pan(1, 0), ShiftArrowRight: pan(-1, 0), ShiftArrowUp: pan(0, 1), ShiftArrowDown: pan(0, -1),
    "+": zoom(1, 1), "=": zoom(1, 1), "-": zoom(-1, -1), x: zoom(1, 0), X: zoom(-1, 0), y: zoom(0, 1), Y: zoom(0, -1),
    0: () => plot.fit(),
  }));
  byId("area").addEventListener("keydown", (e) => {
    const action = (e.shiftKey && actions.get(`Shift${e.key}`)) || actions.get(e.key);
    if (!action || e.ctrlKey || e.metaKey || e.altKey) return;
    e.preventDefault();
    action();
  });
}
