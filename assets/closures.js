// Takes the clicks that draw a closure or a hazard, or give an edit its point.
(() => {
  const { element } = window.bellroute;
  const button = (label, onclick) => window.bellroute.button(label, onclick, "link");
  // For each shape: what to ask, the fewest points, and for one of many points its last button.
  const SHAPES = {
    "close-street": ["Click the street to close. It is closed from one junction to the next.", 1],
    "close-area": ["Click each corner of the area to close.", 3, "Close this area"],
    "hazard-line": ["Click along the line that no student may cross.", 2, "Save this hazard"],
    "hazard-area": ["Click each corner of the area to keep out of.", 3, "Save this hazard"],
    point: ["", 1],
  };
  let shape, points, sketch, onPoint;

  function draw() {
    const { map } = window.bellroute;
    sketch?.remove();
    map?.getContainer().classList.toggle("closing", Boolean(shape));
    const prompt = document.getElementById("closure-prompt");
    prompt.replaceChildren();
    if (!shape) return;
    const [question, least, last] = SHAPES[shape];
    const corners = points.map((point) => L.circleMarker(point, { radius: 3 }));
    const outline = least === 2 ? L.polyline(points) : L.polygon(points);
    sketch = L.featureGroup([outline, ...corners]).addTo(map);
    sketch.setStyle({ color: "#d55e00", weight: 2 });
    const finish = points.length >= least ? [button(last, send), " · "] : [];
    prompt.append(question, element("br", ""), ...finish, button("Cancel", () => begin()));
  }

  function begin(chosen) {
    [shape, points] = [SHAPES[chosen] && chosen, []];
    draw();
  }

  function send() {
    const data = { shape, points: points.map(({ lng, lat }) => [lng, lat]), sent: Date.now() };
    begin();
    if (data.shape === "point") return onPoint(data.points[0]);
    window.bellroute.set("closure-drawn", { data });
  }

  window.bellroute.askForPoint = (question, then) => {
    [SHAPES.point[0], onPoint] = [question, then];
    begin("point");
  };

  // Returns whether the click was for a drawing, and so selects nothing.
  window.bellroute.takeClosureClick = ({ originalEvent }) => {
    if (!shape) return false;
    points.push(window.bellroute.map.mouseEventToLatLng(originalEvent));
    if (SHAPES[shape][1] === 1) send();
    else draw();
    return true;
  };

  // A prompt lasts only while the planner keeps to the map, so no later click can answer it by chance.
  window.bellroute.cancelDrawing = () => shape && begin();
  const cancelOffMap = ({ target }) => target.closest?.(".map-panel") || window.bellroute.cancelDrawing();
  document.addEventListener("pointerdown", cancelOffMap, { capture: true });
  document.addEventListener("input", cancelOffMap, { capture: true });
  document.addEventListener("keydown", ({ key }) => key === "Escape" && window.bellroute.cancelDrawing());

  window.dash_clientside.closures = {
    begin: () => begin(window.dash_clientside.callback_context.triggered_id),
  };
})();
