// The colours, the dashes and the markers.

// Okabe and Ito's colours, but for the yellow, which is too pale for a line.
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
const colour = (i) => COLOURS[i % COLOURS.length];
const INK = "#1c2126";
const FONT = "system-ui, sans-serif";

const STROKES = {
  solid: { width: 2.2, dash: [] },
  dashed: { width: 1.5, dash: [6, 4] },
  doubted: { width: 1.5, dash: [1.5, 3] },
  thin: { width: 1.4, dash: [] },
  hair: { width: 1, dash: [] },
  bars: { width: 8, dash: [] },
};

function setStroke(ctx, stroke, ink) {
  Object.assign(ctx, { strokeStyle: ink, lineWidth: stroke.width, lineJoin: "bevel" });
  ctx.setLineDash(stroke.dash);
}

// Returns the corners of a regular polygon, or with inner those of a star. One is at the top, before the turn.
function corners(n, radius, turn = 0, inner = 0) {
  const count = inner ? 2 * n : n;
  return Array.from({ length: count }, (_, i) => {
    const [r, angle] = [inner && i % 2 ? inner : radius, 2 * Math.PI * (i / count + turn)];
    return [r * Math.sin(angle), -r * Math.cos(angle)];
  });
}

const cross = (turn) =>
  [0, 1, 2, 3].flatMap((arm) => {
    const [c, s] = [Math.cos, Math.sin].map((f) => f(2 * Math.PI * (arm / 4 + turn)));
    return [[6, -1.9], [6, 1.9], [1.9, 1.9]].map(([x, y]) => [c * x - s * y, s * x + c * y]);
  });

// These are the shapes of the static pictures.
const MARKERS = new Map([
  ["mark", cross(0)],
  ["hopf", corners(20, 4.6)],
  ["fold", corners(3, 6.2)],
  ["pitchfork", corners(4, 5.8, 1 / 8)],
  ["transcritical", [[-4, -5.5], [4, -5.5], [1, 0], [4, 5.5], [-4, 5.5], [-1, 0]]],
  ["period-doubling", corners(3, 6.2, 1 / 2)],
  ["neimark-sacker", corners(4, 6)],
  ["homoclinic", corners(5, 7, 0, 3.2)],
  ["bogdanov-takens", corners(6, 6.6, 0, 3.6)],
  ["cusp", corners(3, 6.2, -1 / 4)],
  ["generalized-hopf", corners(4, 7.2, 0, 2.8)],
  ["zero-hopf", corners(5, 5.6)],
  ["double-hopf", corners(6, 5.4, 1 / 4)],
  ["fold-flip", corners(3, 6.2, 1 / 4)],
  ["resonance", [[-5.5, -4], [0, -1], [5.5, -4], [5.5, 4], [0, 1], [-5.5, 4]]],
  ["interaction", cross(1 / 8)],
]);

const outlineOf = (type) => MARKERS.get(type) ?? MARKERS.get("mark");

// A transversal marker is hollow.
function drawMarker(ctx, x, y, { type, transversal }, ink) {
  ctx.beginPath();
  for (const [dx, dy] of outlineOf(type)) ctx.lineTo(x + dx, y + dy);
  ctx.closePath();
  ctx.setLineDash([]);
  Object.assign(ctx, { fillStyle: transversal ? "#fff" : ink, strokeStyle: ink, lineWidth: transversal ? 1.5 : 0.75, lineJoin: "round" });
  ctx.fill();
  ctx.stroke();
}

// A table may hold thousands of these, and as many canvases would slow every frame.
function markerIcon({ type, transversal }, ink = INK) {
  const svg = byId("marker").content.firstElementChild.cloneNode(true);
  const attributes = { points: outlineOf(type).join(" "), fill: transversal ? "#fff" : ink, stroke: ink, "stroke-width": transversal ? 1.5 : 0.75 };
  for (const [name, value] of Object.entries(attributes)) svg.firstElementChild.setAttribute(name, value);
  return svg;
}

function strokeIcon(stroke, ink = INK) {
  return icon(26, (ctx) => {
    setStroke(ctx, stroke, ink);
    ctx.moveTo(-13, 0);
    ctx.lineTo(13, 0);
    ctx.stroke();
  });
}

// Returns a region's name and its fill: the hue counts the stable solutions, and the depth the unstable ones.
function shading({ solutions, class: over }) {
  const tint = (rgb, depth) => `rgb(${rgb.map((c) => Math.round(255 - (255 - c) * depth))})`;
  const [grey, blue, green, orange] = [[90, 90, 90], [86, 180, 233], [0, 158, 115], [230, 159, 0]];
  if (over === "stable") return { name: "stable for every delay", fill: tint(blue, 0.4) };
  if (over === "unstable") return { name: "unstable for every delay", fill: tint(grey, 0.12) };
  if (over) return { name: "stability switches with the delay", fill: tint(orange, 0.4) };
  if (!solutions) return { name: "stable region", fill: tint(blue, 0.28) };
  const { stable, unstable } = solutions;
  const depth = stable ? 0.2 + 0.17 * Math.min(unstable, 4) : 0.09 * Math.min(unstable, 6);
  return { name: `${stable} stable, ${unstable} unstable`, fill: tint([grey, blue, orange, green][Math.min(stable, 3)], depth) };
}
