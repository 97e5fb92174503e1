// Draws many dots quickly.

// Draws a dot at each point, but only one in a cell of about its size.
function drawDots(ctx, frame, xs, ys, length, size) {
  const across = Math.ceil(frame.right / size) + 2;
  const taken = new Uint8Array(across * (Math.ceil(frame.bottom / size) + 2));
  for (let i = 0; i < length; i++) {
    const x = frame.X(xs[i]);
    const y = frame.Y(ys[i]);
    const at = Math.floor(y / size) * across + Math.floor(x / size);
    if (!frame.holds(x, y) || taken[at]) continue;
    taken[at] = 1;
    if (size < 4) {
      ctx.fillRect(x - size / 2, y - size / 2, size, size);
    } else {
      ctx.beginPath();
      ctx.arc(x, y, size / 2, 0, 2 * Math.PI);
      ctx.fill();
    }
  }
}

// Draws a cloud, such as a raster of spikes. Where it is dense, setting pixels is far faster than filling shapes.
function drawCloud(ctx, frame, xs, ys, length) {
  let seen = 0;
  for (let i = 0; i < length; i++) seen += frame.holds(frame.X(xs[i]), frame.Y(ys[i]));
  if (seen < 3000) return drawDots(ctx, frame, xs, ys, length, seen < 500 ? 5 : 3);
  const [width, height] = [frame.right, frame.bottom].map((edge) => Math.ceil(edge) + 2);
  const image = new ImageData(width, height);
  const pixels = new Uint32Array(image.data.buffer);
  const [ink] = new Uint32Array(Uint8Array.from(`${ctx.fillStyle}ff`.match(/\w\w/g), (pair) => parseInt(pair, 16)).buffer);
  for (let i = 0; i < length; i++) {
    const x = frame.X(xs[i]);
    const y = frame.Y(ys[i]);
    if (!frame.holds(x, y)) continue;
    const at = Math.round(y) * width + Math.round(x);
    pixels[at] = pixels[at - width] = ink;
    if (seen < 20000) pixels[at - 1] = pixels[at - width - 1] = ink;
  }
  const layer = new OffscreenCanvas(width, height);
  layer.getContext("2d").putImageData(image, 0, 0);
  ctx.imageSmoothingEnabled = false;
  ctx.drawImage(layer, 0, 0);
}
