// Handles the clicks on the map that draw a street closure or a walking hazard, or that choose
// a point for an edit.
(() => {
  const { bellroute } = window;
  const { element } = bellroute;
  // A shape that needs one point is finished by its first click. The others have a finish button.
  const SHAPES = {
    "close-street": {
      prompt: "Click the street to close. It will be closed from one intersection to the next.",
      minPoints: 1,
    },
    "close-area": {
      prompt: "Click each corner of the area to close.",
      minPoints: 3,
      finishLabel: "Close this area",
    },
    "hazard-line": {
      prompt: "Click along the line that students must not walk across.",
      minPoints: 2,
      finishLabel: "Save as unsafe to walk",
    },
    "hazard-area": {
      prompt: "Click each corner of the area that students must not walk through.",
      minPoints: 3,
      finishLabel: "Save as unsafe to walk",
    },
    point: { prompt: "", minPoints: 1 }, // `askForPoint` sets its prompt
  };
  let shape; // the key in SHAPES of what is being drawn, if anything is
  let points;
  let sketchLayer;
  let onPoint;

  const link = (label, onclick) => bellroute.button(label, onclick, "link");

  // Shows the points clicked so far for a street closure or walking hazard, with the instructions.
  // It removes both if nothing is being drawn.
  function drawSketchAndPrompt() {
    const { map } = bellroute;
    sketchLayer?.remove();
    map?.getContainer().classList.toggle("closing", Boolean(shape));
    const banner = document.getElementById("closure-prompt");
    banner.replaceChildren();
    if (!shape) return;

    const { prompt, minPoints, finishLabel } = SHAPES[shape];
    const corners = points.map((point) => L.circleMarker(point, { radius: 3 }));
    const outline = minPoints === 2 ? L.polyline(points) : L.polygon(points);
    sketchLayer = L.featureGroup([outline, ...corners]).addTo(map);
    sketchLayer.setStyle({ color: "#d55e00", weight: 2 });

    banner.append(prompt, element("br", ""));
    if (points.length >= minPoints) banner.append(link(finishLabel, finishDrawing), " · ");
    banner.append(link("Cancel", stopDrawing));
  }

  // Starts collecting clicks on the map for a street closure, a walking hazard or a single point. A
  // name that is not in SHAPES only stops the current drawing.
  function startDrawing(shapeName) {
    shape = SHAPES[shapeName] ? shapeName : undefined;
    points = [];
    drawSketchAndPrompt();
  }

  // Discards the shape that the planner is drawing on the map.
  function stopDrawing() {
    startDrawing(undefined);
  }

  // Ends the drawing on the map. A single point goes to the edit that asked for it, and a street
  // closure or walking hazard goes to Dash to be saved.
  function finishDrawing() {
    const data = { shape, points: points.map(({ lng, lat }) => [lng, lat]), sent: Date.now() };
    stopDrawing();
    if (data.shape === "point") onPoint(data.points[0]);
    else bellroute.set("closure-drawn", { data });
  }

  // Shows the prompt, and passes the next click on the map to `callback` as [longitude, latitude].
  bellroute.askForPoint = (prompt, callback) => {
    SHAPES.point.prompt = prompt;
    onPoint = callback;
    startDrawing("point");
  };

  // Adds a click on the map to the current drawing. Returns false if nothing is being drawn.
  bellroute.addClickToDrawing = ({ originalEvent }) => {
    if (!shape) return false;
    points.push(bellroute.map.mouseEventToLatLng(originalEvent));
    if (SHAPES[shape].minPoints === 1) finishDrawing();
    else drawSketchAndPrompt();
    return true;
  };

  // Discards the shape that the planner is drawing on the map, if there is one.
  bellroute.cancelDrawing = () => {
    if (shape) stopDrawing();
  };

  // Discards a shape being drawn on the map if the planner clicks or types elsewhere, so that a
  // later click cannot finish it by accident.
  function cancelIfOutsideMap({ target }) {
    if (!target.closest?.(".map-panel")) bellroute.cancelDrawing();
  }

  document.addEventListener("pointerdown", cancelIfOutsideMap, { capture: true });
  document.addEventListener("input", cancelIfOutsideMap, { capture: true });
  document.addEventListener("keydown", ({ key }) => {
    if (key === "Escape") bellroute.cancelDrawing();
  });

  window.dash_clientside.closures = {
    // Starts drawing the shape that has the id of the clicked button.
    begin: () => startDrawing(window.dash_clientside.callback_context.triggered_id),
  };
})();
