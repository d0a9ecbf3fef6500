// Takes the clicks that say which street or area to close, and hands them to the server.
(() => {
  const { element } = window.bellroute;
  const PROMPTS = {
    street: "Click the street to close. It is closed from one junction to the next.",
    area: "Click each corner of the area to close.",
  };
  let shape, points, sketch;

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
    const corners = points.map((point) => L.circleMarker(point, { radius: 3 }));
    sketch = L.featureGroup([L.polygon(points), ...corners]).addTo(map);
    sketch.setStyle({ color: "#d55e00", weight: 2 });
    const finish = points.length >= 3 ? [button("Close this area", send), " · "] : [];
    prompt.append(PROMPTS[shape], element("br", ""), ...finish, button("Cancel", () => begin()));
  }

  function begin(chosen) {
    [shape, points] = [chosen, []];
    draw();
  }

  function send() {
    const data = { points: points.map(({ lng, lat }) => [lng, lat]), sent: Date.now() };
    window.dash_clientside.set_props("closure-drawn", { data });
    begin();
  }

  // Returns whether the click was for a closure, and so selects nothing.
  window.bellroute.takeClosureClick = ({ originalEvent }) => {
    if (!shape) return false;
    points.push(window.bellroute.map.mouseEventToLatLng(originalEvent));
    if (shape === "street") send();
    else draw();
    return true;
  };

  document.addEventListener("keydown", ({ key }) => key === "Escape" && shape && begin());

  window.dash_clientside.closures = {
    begin() {
      const shapes = { "close-street": "street", "close-area": "area" };
      begin(shapes[window.dash_clientside.callback_context.triggered_id]);
    },
  };
})();
