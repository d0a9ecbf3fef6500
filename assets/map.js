// Styles the layers of dashboard/figures/map_layers.py. Leaflet reads strings as HTML, so every
// label is given to it as an element.
(() => {
  const { element } = window.bellroute;
  const select = (selection) => window.bellroute.select(selection);
  const GRAY = "#7d8590";
  const SELECTION_STYLES = {
    selected: { weight: 5 },
    trip: { weight: 3 },
    deadhead: { weight: 2.5, color: GRAY, dashArray: "5 7" },
    before: { weight: 1.5, color: "#e69f00", opacity: 0.8 },
    after: { weight: 1.5, color: "#2b83c2", opacity: 0.8 },
  };
  const ARROW_PIXELS = 70;
  const LABEL_GAP = 18;
  const CROWD = { schools: 60, stops: 1500 };
  const LONGEST_DRAWING_MS = 2000;
  let map, tooltip, overlay, fitted, frame, drawn;
  let stopRadius = 3;

  // A layer that was being fetched as they changed would be drawn with the ones that it began with.
  let filters = {};

  const colorOf = ({ properties }) =>
    (filters.colorBy === "bus" && properties.busColor) || properties.color;

  function marker(position, content, options = {}) {
    const icon = L.divIcon({ html: content, className: "", iconSize: [0, 0] });
    return L.marker(position, { icon, keyboard: false, interactive: false, ...options });
  }

  function declutter() {
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(() => map && (shrinkCrowds(), placeLabels()));
  }

  function shrinkCrowds() {
    const [area, schools, stops] = [map.getBounds(), [], []];
    map.eachLayer((layer) => {
      if (layer.setRadius) stops.push(layer);
      else if (layer.feature?.properties.name) schools.push(layer);
    });
    const inView = (layers) => layers.filter((layer) => area.contains(layer.getLatLng())).length;
    map.getContainer().classList.toggle("crowded", inView(schools) > CROWD.schools);
    const radius = inView(stops) > CROWD.stops ? 1.25 : 3;
    if (radius !== stopRadius) stops.forEach((stop) => stop.setRadius(radius));
    stopRadius = radius;
  }

  // Put each school's label below or above it, wherever it covers no other; or else hide it.
  function placeLabels() {
    const labels = [...document.querySelectorAll(".school-marker span")];
    labels.forEach((label) => (label.className = ""));
    const boxes = labels.map((label) => label.getBoundingClientRect());
    const taken = labels.map((label) => label.parentElement.getBoundingClientRect());
    const covers = (a, b) =>
      a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
    boxes.forEach((below, index) => {
      const above = new DOMRect(
        below.x,
        below.y - below.height - LABEL_GAP,
        below.width,
        below.height,
      );
      const spot = [below, above].find((box) => !taken.some((other) => covers(box, other)));
      if (spot) taken.push(spot);
      labels[index].className = spot === below ? "" : spot ? "above" : "covered";
    });
  }

  function fit() {
    if (!map || !fitted) return;
    map.invalidateSize();
    map.fitBounds(fitted.bounds, fitted.options);
  }

  function adopt(layerMap) {
    if (map === layerMap) return;
    map = window.bellroute.map = layerMap;
    tooltip = L.tooltip({ direction: "top", offset: [0, -6] });
    map.createPane("selection");
    window.bellroute.addBaseMap(map);
    map.attributionControl.setPrefix(false);
    map.on("zoomend", declutter);
    map.on("click", (event) => window.bellroute.takeClosureClick(event) || select({}));
    new ResizeObserver(() => map.invalidateSize({ pan: false })).observe(map.getContainer());
    fit();
    if (window.bellroute.view()) window.bellroute.showSelection({ redraws: true }); // it had no map to draw on
  }

  // Arrowheads at even steps along a line, at the present zoom.
  function arrows(line, color) {
    const points = line.getLatLngs().map((position) => map.latLngToLayerPoint(position));
    const heads = [];
    let next = ARROW_PIXELS / 2;
    for (let i = 1; i < points.length && heads.length < 200; i++) {
      const step = points[i].subtract(points[i - 1]);
      const length = Math.hypot(step.x, step.y);
      for (; next < length && heads.length < 200; next += ARROW_PIXELS) {
        const head = element("div", "arrow");
        head.style.cssText = `--color: ${color}; rotate: ${Math.atan2(step.y, step.x)}rad`;
        const at = map.layerPointToLatLng(points[i - 1].add(step.multiplyBy(next / length)));
        heads.push(marker(at, head, { pane: "selection", zIndexOffset: -1000 }));
      }
      next -= length;
    }
    return heads;
  }

  function addArrows({ properties }, line) {
    if (!["selected", "trip", "deadhead"].includes(properties.role)) return;
    const heads = L.layerGroup();
    const draw = () => {
      heads.clearLayers();
      arrows(line, properties.color || GRAY).forEach((head) => heads.addLayer(head));
    };
    line.on("add", () => {
      draw();
      heads.addTo(map);
      map.on("zoomend", draw);
    });
    line.on("remove", () => {
      heads.remove();
      map.off("zoomend", draw);
    });
  }

  function dragHandle({ edit }, position, version) {
    const options = { interactive: true, draggable: true, title: "Drag to move this stop" };
    return marker(position, element("div", "stop-handle"), options).on("dragend", ({ target }) => {
      const { lng, lat } = target.getLatLng();
      window.bellroute.edit({ ...edit, point: [lng, lat] }, { version });
    });
  }

  function selectedPoint({ properties }, position, version) {
    if (properties.edit) return dragHandle(properties, position, version);
    if (properties.mark) return window.bellrouteStudents.point({ properties }, position);
    const badge = element("div", "stop-number", properties.number);
    badge.style.setProperty("--color", properties.color);
    return marker(position, badge, { pane: "selection" });
  }

  window.bellroute.drawSelection = (features, version) => {
    if (!map) return;
    overlay?.remove();
    overlay = L.geoJSON(features, {
      pane: "selection",
      interactive: false,
      style: ({ properties }) => ({
        color: properties.color,
        ...SELECTION_STYLES[properties.role],
      }),
      pointToLayer: (feature, position) => selectedPoint(feature, position, version),
      onEachFeature: addArrows,
    }).addTo(map);
  };

  // To the selected "bus" or "trip"; to the selected "place", with any home; or to a school's stops.
  window.bellroute.zoomTo = (what, school) => {
    const wanted = {
      bus: ({ role }) => role === "selected" || role === "trip",
      trip: ({ role }) => role === "selected",
      place: ({ edit, mark }) => edit || mark,
      school: (own) => own.school === school,
    }[what];
    const bounds = L.latLngBounds([]);
    map.eachLayer((layer) => {
      if (layer.feature && wanted(layer.feature.properties))
        bounds.extend(layer.getLatLng?.() ?? layer.getBounds());
    });
    map.invalidateSize({ pan: false });
    if (bounds.isValid()) map.fitBounds(bounds, fitted.options);
  };

  window.bellrouteMap = {
    passes: ({ properties }) =>
      (!filters.school || (properties.schools ?? [properties.school]).includes(filters.school)) &&
      (!filters.bus || properties.bus === filters.bus),

    style(feature) {
      const color = colorOf(feature);
      if (feature.geometry.type === "Point")
        return { color, fillOpacity: 0.95, weight: 5, opacity: 0 };
      return { color, weight: 1.75, opacity: 0.75 };
    },

    stop(_feature, position) {
      drawn?.();
      drawn = null;
      return L.circleMarker(position, { radius: stopRadius });
    },

    closedPoint: (_feature, position) => L.circleMarker(position, { radius: 6 }),

    planEvents: {
      click(event) {
        L.DomEvent.stopPropagation(event);
        if (window.bellroute.takeClosureClick(event)) return;
        const { trip, stop } = event.layer.feature.properties;
        select({ trip, stop });
      },
      mouseover(event) {
        const label = element("div", "map-label", event.layer.feature.properties.label);
        map.openTooltip(tooltip.setLatLng(event.latlng).setContent(label));
      },
      mouseout: () => map.closeTooltip(tooltip),
    },

    school({ properties }, position, context) {
      adopt(context.map);
      if (properties.estimated) return marker(position, element("div", "estimated-marker"));
      const badge = element("div", properties.school ? "school-marker" : "school-marker yard");
      badge.style.setProperty("--color", properties.color || GRAY);
      badge.append(element("span", "", properties.name));
      declutter();
      return marker(position, badge);
    },
  };

  window.dash_clientside.map = {
    fit(area) {
      fitted = area;
      if (!area?.stays || window.dash_clientside.callback_context.triggered_id === "fit-map") fit();
    },
    // The charts wait for the map, which the planner looks at first.
    onceDrawn: (view) =>
      new Promise((resolve) => {
        drawn = () => {
          declutter();
          requestAnimationFrame(() => setTimeout(resolve, 50, view));
        };
        setTimeout(resolve, LONGEST_DRAWING_MS, view);
      }),
    // A filter counts only while what it names is there.
    filters(school, bus, colorBy, schools, buses) {
      const ifAmong = (value, options) => options?.find((own) => own.value === value)?.value;
      const now = { school: ifAmong(school, schools), bus: ifAmong(bus, buses), colorBy };
      if (JSON.stringify(now) === JSON.stringify(filters)) return window.dash_clientside.no_update;
      return (filters = now);
    },
  };
})();
