// A worker that turns samples into a bitmap, so that a large image does not hold up the page.

/** @param {Painting} painting */
function paint({ samples, width, height, planes, low, high, tint }) {
  const count = width * height;
  const scale = 255 / (high - low || 1);
  const levels = new Uint8ClampedArray(samples.length);
  for (let i = 0; i < levels.length; i++) levels[i] = (samples[i] - low) * scale;

  // A pixel is a word of red, green, blue and opacity, lowest byte first.
  const pixels = new Uint32Array(count);
  if (planes === 3) {
    for (let i = 0; i < count; i++) pixels[i] = 0xff000000 | levels[i] | (levels[count + i] << 8) | (levels[2 * count + i] << 16);
  } else {
    const colors = Uint32Array.from({ length: 256 }, (_, level) => tint ? tint[0] | (tint[1] << 8) | (tint[2] << 16) | (level << 24) : 0xff000000 | (level * 0x010101));
    for (let i = 0; i < count; i++) pixels[i] = colors[levels[i]];
  }
  return createImageBitmap(new ImageData(new Uint8ClampedArray(pixels.buffer), width, height));
}

onmessage = async (/** @type {MessageEvent<Painting>} */ { data, ports: [port] }) => {
  try {
    const bitmap = await paint(data);
    port.postMessage(bitmap, [bitmap]);
  } catch {
    port.postMessage(null);
  }
};
