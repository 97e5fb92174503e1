// Joins the parts of the page.

async function main() {
  if (!window.DecompressionStream || !Array.prototype.toSorted) {
    return document.body.append(element("p", { class: "note" }, "This page needs a browser from 2023 or later."));
  }
  const data = JSON.parse(byId("data").textContent);
  const numbers = await unpackNumbers(data.numbers);
  const plot = new Plot();

  const choose = (choice) => {
    plot.view.choice = choice;
    plot.hover(null);
    plot.redraw();
    plot.reveal(choice);
    markEventRow(choice.event);
    inspect(plot.view);
    byId("spoken").textContent = spokenOf(choice);
  };
  const chooseFromTable = (choice) => {
    choose(choice);
    if (getComputedStyle(byId("inspector")).position === "static") byId("inspector").scrollIntoView();
  };
  const explain = () => {
    for (const axis of ["x", "y"]) {
      const offer = plot.view.offers.get(plot.view[axis]);
      byId(`${axis}-log`).checked = Boolean(offer?.needed);
      byId(`${axis}-log`).parentElement.hidden = !offer;
    }
    showKey(plot.view);
    showLegend(plot.view, () => {
      plot.redraw();
      showEvents(plot.view, chooseFromTable);
    });
  };

  const opened = [];
  const open = (i) => {
    const view = (opened[i] ??= openView(data.views[i], numbers));
    // An event shows at once what a click does; best one of an orbit.
    const events = eventsOf(view.series).filter(({ event }) => !event.end);
    view.choice ??= events.find(({ series }) => series.quantities.has(PERIOD)) ?? events[0] ?? null;
    tabs.forEach((tab, k) => tab.setAttribute("aria-current", k === i));
    for (const axis of ["x", "y"]) offerQuantities(byId(axis), view.groups, view[axis]);
    const notes = new Set([...(view.notes ?? []), ...(data.notes ?? [])]);
    byId("notes").replaceChildren(...[...notes].map((note) => element("p", { class: "note" }, note)));
    plot.view = view;
    explain(); // first, since the controls that it shows may move the plot
    plot.show(view);
    showEvents(view, chooseFromTable);
    inspect(view);
  };
  const tabs = data.views.map(({ name }, i) => element("button", { click: () => open(i) }, name));
  byId("views").append(...tabs);

  for (const axis of ["x", "y"]) {
    byId(axis).addEventListener("change", (e) => {
      plot.view[axis] = e.target.value;
      plot.fit();
      explain();
    });
    byId(`${axis}-log`).addEventListener("change", (e) => {
      plot.view.offers.get(plot.view[axis]).needed = e.target.checked;
      plot.fit();
      explain();
    });
  }
  byId("dots").addEventListener("change", () => plot.redraw());
  byId("in").addEventListener("click", () => plot.zoom([ZOOM, ZOOM]));
  byId("out").addEventListener("click", () => plot.zoom([1 / ZOOM, 1 / ZOOM]));
  byId("fit").addEventListener("click", () => plot.fit());
  byId("slider").addEventListener("input", (e) => choose(choiceAt(plot.view.choice.series, e.target.valueAsNumber)));
  byId("file").value = likelyResult();
  listenToPointers(plot, choose);
  listenToKeys(plot, choose);
  document.querySelector("main").hidden = false;
  open(0);
}

function offerQuantities(select, groups, chosen) {
  const options = (group) => [...groups].filter(([, g]) => g === group).map(([name]) => new Option(name, name));
  select.replaceChildren(...["Parameters", "Variables", "Others", "Fixed parameters"]
    .map((label) => element("optgroup", { label }, ...options(label)))
    .filter((group) => group.children.length > 0), ...options(""));
  select.value = chosen;
}
