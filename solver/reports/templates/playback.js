// Plays the period on a canvas over the map. Everything that it draws is in this page.
const playback = (() => {
  const byId = (id) => document.getElementById(id);
  const data = JSON.parse(byId("playback-data").textContent);
  const canvas = document.querySelector("#playback canvas");
  const pen = canvas.getContext("2d");
  const [scrubber, button] = [byId("scrubber"), byId("play")];
  const PLAY_MS = 45000;
  const radius = Math.max(3.5, Math.min(8, 55 / Math.sqrt(data.buses.length)));
  let now = data.start;
  let frame = null;

  for (const drive of data.buses.flat()) {
    const { points } = drive;
    drive.reached = [0];
    for (let at = 2; at < points.length; at += 2) {
      const step = Math.hypot(points[at] - points[at - 2], points[at + 1] - points[at - 1]);
      drive.reached.push(drive.reached.at(-1) + step);
    }
  }

  function position({ start, end, points, reached }) {
    const gone = reached.at(-1) * Math.min(1, (now - start) / (end - start || 1));
    const leg = Math.max(
      1,
      reached.findIndex((far) => far >= gone),
    );
    const share = (gone - reached[leg - 1]) / (reached[leg] - reached[leg - 1] || 1);
    return [0, 1].map((axis) => {
      const [from, to] = [points[2 * leg - 2 + axis], points[2 * leg + axis]];
      return from + share * (to - from);
    });
  }

  const valueNow = (steps) => steps.findLast(([at]) => at <= now)?.[1] ?? 0;

  function write(id, words) {
    if (byId(id).textContent !== words) byId(id).textContent = words;
  }

  function draw() {
    const [width, height] = data.size;
    const pixels = Math.round(canvas.clientWidth * devicePixelRatio);
    if (canvas.width !== pixels) {
      [canvas.width, canvas.height] = [pixels, Math.round((pixels * height) / width)];
    }
    pen.setTransform(pixels / width, 0, 0, pixels / width, 0, 0);
    pen.clearRect(0, 0, width, height);
    [pen.strokeStyle, pen.lineWidth] = ["#1f2933", radius / 5];
    for (const drives of data.buses) {
      const drive = drives.findLast(({ start }) => start <= now);
      if (!drive || now > drives.at(-1).end) continue;
      const color = now <= drive.end && drive.color;
      pen.fillStyle = color || "#fff";
      pen.beginPath();
      pen.arc(...position(drive), color ? radius : 0.7 * radius, 0, 2 * Math.PI);
      pen.fill();
      pen.stroke();
    }
    const driving = valueNow(data.onRoad);
    write("clock", data.clock[Math.floor((now - data.start) / 60)]);
    write("on-road", `${driving.toLocaleString("en")} ${driving === 1 ? "bus" : "buses"}`);
    write("delivered", valueNow(data.delivered).toLocaleString("en"));
    scrubber.value = now;
  }

  function pause() {
    cancelAnimationFrame(frame);
    frame = null;
    button.textContent = "Play";
  }

  function play() {
    pause();
    if (now >= data.end) now = data.start;
    button.textContent = "Pause";
    let before;
    const advance = (time) => {
      now = Math.min(
        data.end,
        now + ((time - (before ?? time)) / PLAY_MS) * (data.end - data.start),
      );
      before = time;
      draw();
      if (now < data.end) frame = requestAnimationFrame(advance);
      else pause();
    };
    frame = requestAnimationFrame(advance);
  }

  const toggle = () => (frame === null ? play() : pause());
  Object.assign(scrubber, { min: data.start, max: data.end, value: now });
  scrubber.addEventListener("input", () => {
    pause();
    now = Number(scrubber.value);
    draw();
  });
  // After a drag, the arrow keys go back to stepping through the slides.
  scrubber.addEventListener("pointerup", () => scrubber.blur());
  scrubber.addEventListener("keydown", (event) => {
    const minutes = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!minutes) return;
    event.preventDefault();
    event.stopPropagation();
    scrubber.value = now + 60 * minutes;
    scrubber.dispatchEvent(new Event("input"));
  });
  button.addEventListener("click", toggle);
  addEventListener("resize", () => canvas.clientWidth && draw());
  return { play, pause, toggle };
})();
