// Draws a model in a notebook: drag to turn it, and Ctrl with the wheel to zoom.
// It fills a depth buffer itself, as a page may have only about sixteen WebGL views, or none.

function unpack(text, Kind) {
  return new Kind(Uint8Array.from(atob(text ?? ""), (letter) => letter.charCodeAt(0)).buffer);
}

function show(model) {
  const points = Float32Array.from(unpack(model.points, Int16Array), (x) => x / 32767);
  const triangles = unpack(model.triangles, Uint32Array);
  const normals = unpack(model.normals, Int8Array);
  const colours = unpack(model.colours, Uint8Array);
  const canvas = document.querySelector("canvas");
  const pen = canvas.getContext("2d");
  const view = { yaw: 0.6, pitch: 0.5, zoom: 1 };
  const dot = (axis, array, i) => axis[0] * array[i] + axis[1] * array[i + 1] + axis[2] * array[i + 2];

  // The directions to the right, up and towards the eye. Z is up.
  function axes() {
    const [c, s] = [Math.cos(view.yaw), Math.sin(view.yaw)];
    const [level, lift] = [Math.cos(view.pitch), Math.sin(view.pitch)];
    return [[c, s, 0], [-s * lift, c * lift, level], [s * level, -c * level, lift]];
  }

  function project([right, up, eye]) {
    const scale = 0.48 * view.zoom * Math.min(canvas.width, canvas.height);
    const screen = new Float32Array(points.length);
    for (let i = 0; i < points.length; i += 3) {
      screen[i] = canvas.width / 2 + scale * dot(right, points, i);
      screen[i + 1] = canvas.height / 2 - scale * dot(up, points, i);
      screen[i + 2] = dot(eye, points, i);
    }
    return screen;
  }

  function fillTriangles(screen, [right, up, eye]) {
    const { width, height } = canvas;
    const image = pen.createImageData(width, height);
    const pixels = image.data;
    const depths = new Float32Array(width * height).fill(-Infinity);
    const light = eye.map((_, k) => (0.85 * eye[k] + 0.45 * up[k] - 0.27 * right[k]) / 127);
    const shade = (corner) => 0.3 + 0.75 * Math.abs(dot(light, normals, 3 * corner));
    for (let t = 0; t < triangles.length; t += 3) {
      const a = 3 * triangles[t], b = 3 * triangles[t + 1], c = 3 * triangles[t + 2];
      const ax = screen[a], ay = screen[a + 1];
      const bx = screen[b] - ax, by = screen[b + 1] - ay, cx = screen[c] - ax, cy = screen[c + 1] - ay;
      const area = bx * cy - cx * by;
      if (area === 0) continue;
      const sa = shade(t), sb = shade(t + 1), sc = shade(t + 2);
      const left = Math.max(0, Math.ceil(ax + Math.min(0, bx, cx)));
      const top = Math.max(0, Math.ceil(ay + Math.min(0, by, cy)));
      const lastX = Math.min(width - 1, ax + Math.max(0, bx, cx));
      const lastY = Math.min(height - 1, ay + Math.max(0, by, cy));
      for (let y = top; y <= lastY; y++) {
        for (let x = left; x <= lastX; x++) {
          const v = ((x - ax) * cy - cx * (y - ay)) / area;
          const w = (bx * (y - ay) - (x - ax) * by) / area;
          const u = 1 - v - w;
          const depth = u * screen[a + 2] + v * screen[b + 2] + w * screen[c + 2];
          const at = y * width + x;
          if (Math.min(u, v, w) < -1e-6 || depth <= depths[at]) continue;
          depths[at] = depth;
          const brightness = u * sa + v * sb + w * sc;
          for (let k = 0; k < 3; k++) pixels[4 * at + k] = brightness * colours[t + k];
          pixels[4 * at + 3] = 255;
        }
      }
    }
    pen.putImageData(image, 0, 0);
  }

  function strokePoints(screen) {
    const size = 2 * devicePixelRatio;
    Object.assign(pen, { strokeStyle: "#3f7fd0", fillStyle: "#3f7fd0", lineWidth: size });
    for (let i = 0; i < screen.length; i += 3) {
      if (model.isLine) pen.lineTo(screen[i], screen[i + 1]);
      else pen.fillRect(screen[i], screen[i + 1], size, size);
    }
    pen.stroke();
  }

  let isPending = false;
  function draw() {
    isPending = false;
    // Setting the size also clears the canvas.
    canvas.width = Math.max(1, innerWidth * devicePixelRatio);
    canvas.height = Math.max(1, innerHeight * devicePixelRatio);
    const frame = axes();
    (triangles.length ? fillTriangles : strokePoints)(project(frame), frame);
  }

  function drawSoon() {
    if (!isPending) requestAnimationFrame(draw);
    isPending = true;
  }

  let last;
  canvas.style.cssText = "width:100vw;height:100vh;cursor:grab;touch-action:none";
  canvas.onpointerdown = (event) => {
    last = event;
    canvas.setPointerCapture(event.pointerId);
  };
  canvas.onpointerup = canvas.onpointercancel = () => (last = undefined);
  canvas.onpointermove = (event) => {
    if (!last) return;
    view.yaw -= 0.01 * (event.clientX - last.clientX);
    view.pitch += 0.01 * (event.clientY - last.clientY);
    view.pitch = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, view.pitch));
    last = event;
    drawSoon();
  };
  canvas.onwheel = (event) => {
    if (!event.ctrlKey) return;
    event.preventDefault();
    view.zoom = Math.max(0.2, Math.min(50, view.zoom * Math.exp(-0.002 * event.deltaY)));
    drawSoon();
  };
  onresize = drawSoon;
  draw();
}
