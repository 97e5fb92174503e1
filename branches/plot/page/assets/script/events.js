// The table of the events on the branches that are switched on.

const eventRows = new WeakMap(); // a row is made once, since a view may have thousands

function showEvents(view, choose) {
  const choices = eventsOf(view.series.filter((s) => s.visible));
  const modes = view.series.some((s) => s.events.some((e) => e.mode));
  const periods = view.series.some((s) => s.quantities.has(PERIOD));
  const numeric = [...view.axes, ...(periods ? [PERIOD] : [])];
  const rowOf = (choice) => {
    const { series, index, event } = choice;
    const values = numeric.map((name) => series.quantities.get(name)?.lists[0][index]);
    return tableRow([
      element("button", {}, markerIcon(event, series.colour), event.label), typeName(event.type) + (event.end ? " (end)" : ""), series.name,
      ...values.map((x) => (x === undefined ? "" : number(x))), ...(modes ? [event.mode ?? ""] : []), event.unstable,
    ], { click: () => choose(choice) });
  };
  const rows = choices.map((choice) => eventRows.get(choice.event) ?? eventRows.set(choice.event, rowOf(choice)).get(choice.event));
  byId("events").hidden = rows.length === 0;
  byId("events").querySelector(".scroll").replaceChildren(table(["label", "type", "branch", ...numeric, ...(modes ? ["mode"] : []), "unstable"], rows));
  markEventRow(view.choice?.event);
}

function markEventRow(event) {
  byId("events").querySelectorAll("[aria-current]").forEach((row) => row.removeAttribute("aria-current"));
  eventRows.get(event)?.setAttribute("aria-current", "true");
}
