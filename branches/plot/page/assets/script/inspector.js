// Says all that is known of the chosen point.

const titleOf = ({ series, event }) => (event ? `${event.label}: ${typeName(event.type)}` : series.name);

function stabilityOf({ series, index, event }) {
  const count = series.unstable[index];
  if (series.doubted[index]) return ["stability", "not known: the spectrum here is not trusted"];
  if (event?.unstable.includes("→")) return ["unstable values", event.unstable];
  const critical = series.branch.varied.length > 1 || (event && event.type !== "mark");
  return ["stability", count ? `${count} unstable` : critical ? "critical" : "stable"];
}

// Returns the leading facts, which are read aloud, and the rest.
function factsOf(choice) {
  const { series, index, event } = choice;
  const { branch, numbers } = series;
  const given = (pairs, digits) => pairs.filter(([, x]) => Number.isFinite(x)).map(([name, x]) => [name, number(x, digits)]);
  if (!branch) return [given([...series.quantities].map(([name, { lists }]) => [name, lists[0][index]])), []];
  const at = (span) => numbers(span)[index];
  const columns = (list, digits) => given(list.map(({ name, values }) => [name, at(values)]), digits);
  const equations = (pairs) => pairs.map((pair) => pair.join("\u00a0=\u00a0")).join(", ");
  const MOST = 12;
  const variables = branch.variables.filter(({ min, max }) => min[0] === max[0]).map(({ name, min }) => [name, number(Math.abs(at(min)) < NOUGHT ? 0 : at(min))]);
  const state = equations(variables.slice(0, MOST)) + (variables.length > MOST ? `, and ${variables.length - MOST} more` : "");
  const fixed = equations(branch.fixed.map(({ name, value }) => [name, number(value)]));
  return [
    [...columns(branch.varied, 10), stabilityOf(choice)],
    [...columns(branch.measures), ...(event?.facts ?? []), ["winding", branch.winding], ["state", state], ["fixed", fixed]].filter(([, text]) => text),
  ];
}

function placeOf({ series, index, event }) {
  const { branch } = series;
  const kind = series.about || branch?.kind;
  const place = event?.end ? "An end" : `Point ${index + 1} of ${series.length}`;
  return `${place}${event ? ` ${event.end ? "of" : "on"} ${series.name}` : ""}${branch ? ` · ${[kind, branch.pattern].filter(Boolean).join(" · ")}` : ""}`;
}

// Returns a sentence for a screen reader.
const spokenOf = (choice) => `${titleOf(choice)}. ${placeOf(choice)}. ${factsOf(choice)[0].map((fact) => fact.join(" ")).join(", ")}.`;

let inspection = 0;

async function inspect(view) {
  const { choice } = view;
  const mine = ++inspection;
  // A detail that comes late is dropped, and the panel changes all at once.
  byId("inspector").setAttribute("aria-busy", "true");
  const detail = choice?.series.branch ? await detailOf(choice) : undefined;
  if (mine !== inspection) return;

  byId("heading").textContent = choice ? titleOf(choice) : view.name;
  byId("where").textContent = choice ? placeOf(choice) : view.series.length > 0 ? "Click a point, or use the arrow keys on the plot." : "";
  const slider = Object.assign(byId("slider"), { hidden: !choice, max: choice ? choice.series.length - 1 : 0 });
  Object.assign(slider, { value: choice?.index ?? 0, ariaValueText: choice && placeOf(choice) });
  const facts = [...(choice ? factsOf(choice).flat() : []), ...(choice?.series.branch ? [] : (view.facts ?? []))];
  byId("facts").replaceChildren(...facts.flatMap(([name, text]) => [element("dt", {}, name), element("dd", {}, text)]));
  byId("detail").replaceChildren(...(detail === undefined ? [] : detailParts(choice, detail)));
  showCommands(choice?.event?.commands ?? []);
  byId("inspector").setAttribute("aria-busy", "false");
}

function detailParts({ series, index, event }, detail) {
  if (!detail) return [remark("The result holds no profile or spectrum for this point. Events and marks have both.")];
  const own = series.branch.measures.find(({ name }) => name === PERIOD);
  const period = event ? detail.period : own && series.numbers(own.values)[index];
  const variables = series.branch.variables.filter(({ modulus }) => !modulus);
  const gains = variables.map(({ gain }) => gain ?? 0);
  const parts = [];
  if (!event) parts.push(remark("What follows is rough: a few digits, and only the values near or beyond the stability boundary."));
  if (event?.end && own && !period) parts.push(remark("The orbits shrink to an equilibrium here, and these are its roots."));
  if (event?.end && own && period < 0.75 * series.numbers(own.values)[index]) parts.push(remark("What follows is of the orbit of half the period, on which the branch ends."));
  if (detail.profile) parts.push(element("h3", {}, series.quantities.has(FREQUENCY) ? "Profile in the rotating frame" : "Profile"), profilePanels(detail.profile, period, "", gains));
  if (detail.profile?.names.length < variables.length) parts.push(remark(`Only the first ${detail.profile.names.length} variables are kept here.`));
  if (detail.response) parts.push(element("h3", {}, "Phase response"), profilePanels(detail.response, period, "Z of ", []));
  if (series.doubted[index]) return [...parts, remark("The spectrum could not be resolved here, so none is shown.")];
  return [...parts, ...spectrumParts(detail.spectrum ?? [], Boolean(period), event ? 7 : 4)];
}
