// Takes the clicks that draw a closure or a hazard, or place a home, and hands them to the server.
(() => {
  const { element } = window.bellroute;
  // For each shape: what to ask, the fewest points, and for one of many points its last button.
  const SHAPES = {
    "close-street": ["Click the street to close. It is closed from one junction to the next.", 1],
    "close-area": ["Click each corner of the area to close.", 3, "Close this area"],
    "hazard-line": ["Click along the line that no student may cross.", 2, "Save this hazard"],
    "hazard-area": ["Click each corner of the area to keep out of.", 3, "Save this hazard"],
    home: ["Click the home, on its own side of the street.", 1],
    point: ["", 1],
  };
  let shape, points, sketch, onPoint, district;

  function button(label, onclick) {
    return Object.assign(element("button", "link", label), { onclick });
  }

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
    const store = data.shape === "home" ? "home-drawn" : "closure-drawn";
    window.dash_clientside.set_props(store, { data });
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

  document.addEventListener("keydown", ({ key }) => key === "Escape" && shape && begin());

  window.dash_clientside.closures = {
    // The district is told again after every change to it, and only another one ends a drawing.
    begin(...inputs) {
      const { triggered_id: chosen } = window.dash_clientside.callback_context;
      if (chosen !== "district" || inputs.at(-1) !== district) begin(chosen);
      district = inputs.at(-1);
    },
    placeHome(chosen) {
      if (chosen?.placing || shape === "home") begin(chosen?.placing && "home");
    },
  };
})();
