// Builds elements. Text enters the page only through here or textContent, so it is never markup.

const byId = (id) => document.getElementById(id);

function element(tag, attributes, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else node.setAttribute(name, value);
  }
  node.append(...children);
  return node;
}

const remark = (text) => element("p", { class: "faint" }, text);
const tableRow = (cells, attributes = {}) => element("tr", attributes, ...cells.map((cell) => element("td", {}, cell)));

function table(headings, rows) {
  const head = element("tr", {}, ...headings.map((heading) => element("th", { scope: "col" }, heading)));
  return element("table", {}, element("thead", {}, head), element("tbody", {}, ...rows));
}

// Returns the cleared context of a canvas, in CSS pixels and as sharp as the screen.
function surface(canvas, width = canvas.clientWidth, height = canvas.clientHeight) {
  const [w, h] = [width, height].map((size) => Math.round(size * devicePixelRatio));
  if (canvas.width !== w || canvas.height !== h) Object.assign(canvas, { width: w, height: h });
  const ctx = canvas.getContext("2d");
  ctx.setTransform(w / width, 0, 0, h / height, 0, 0);
  ctx.clearRect(0, 0, width, height);
  return ctx;
}

// Returns a small picture to stand beside a text. draw has the origin at its centre.
function icon(width, draw) {
  const canvas = element("canvas", { "aria-hidden": "true" });
  Object.assign(canvas.style, { width: `${width}px`, height: "16px" });
  const ctx = surface(canvas, width, 16);
  ctx.translate(width / 2, 8);
  draw(ctx);
  return canvas;
}

// Returns a canvas that draws itself whenever it is given a size.
function picture(attributes, draw) {
  const canvas = element("canvas", { role: "img", ...attributes });
  const observer = new ResizeObserver(() => {
    if (!canvas.isConnected) observer.disconnect();
    else if (canvas.clientWidth > 0) draw(surface(canvas), canvas.clientWidth, canvas.clientHeight);
  });
  observer.observe(canvas);
  return canvas;
}
