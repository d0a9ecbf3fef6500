// Styles the layers from dashboard/figures/map_layers.py, and draws the selection over them.
// Leaflet reads strings as HTML, so every label is given to it as an element.
(() => {
  const { bellroute } = window;
  const { element } = bellroute;
  const GRAY = "#7d8590";
  // By a line's role: the selected trip, its bus's other trips and empty driving, and the trips
  // that could come before or after it.
  const SELECTION_STYLES = {
    selected: { weight: 5 },
    trip: { weight: 3 },
    opposite: { weight: 3, opacity: 0.45 }, // a trip in the other direction, at midday
    deadhead: { weight: 2.5, color: GRAY, dashArray: "5 7" },
    before: { weight: 1.5, color: "#e69f00", opacity: 0.8 },
    after: { weight: 1.5, color: "#2b83c2", opacity: 0.8 },
  };
  const ARROW_SPACING_PIXELS = 70;
  const MAX_ARROWS_PER_LINE = 200;
  const LABEL_GAP_PIXELS = 18;
  const CROWDED_ABOVE = { schools: 60, stops: 1500 };
  const MAX_WAIT_FOR_MAP_MS = 2000;
  let map;
  let tooltip;
  let selectionLayer;
  let districtArea; // the bounds and Leaflet options that fit the map to the whole district
  let declutterFrame;
  let onFirstStopDrawn;
  let stopRadius = 3;

  // The filters are kept here, not on the layer. A layer that was being fetched when they changed
  // would otherwise be drawn with the old ones.
  let filters = {};

  // Returns the color for a stop or trip on the map: its bus's if coloring by bus, else its
  // school's.
  function featureColor({ properties }) {
    if (filters.colorBy === "bus" && properties.busColor) return properties.busColor;
    return properties.color;
  }

  // Builds a Leaflet marker that shows an HTML element.
  function marker(position, content, options = {}) {
    const icon = L.divIcon({ html: content, className: "", iconSize: [0, 0] });
    return L.marker(position, { icon, keyboard: false, interactive: false, ...options });
  }

  // Adjusts marker sizes and school labels on the next frame, once however often it is called.
  function scheduleDeclutter() {
    cancelAnimationFrame(declutterFrame);
    declutterFrame = requestAnimationFrame(() => {
      if (!map) return;
      shrinkCrowdedMarkers();
      placeSchoolLabels();
    });
  }

  // Makes schools and stops smaller while many are in view, and restores them otherwise.
  function shrinkCrowdedMarkers() {
    const visibleArea = map.getBounds();
    const schools = [];
    const stops = [];
    map.eachLayer((layer) => {
      if (layer.setRadius) stops.push(layer);
      else if (layer.feature?.properties.name) schools.push(layer);
    });
    const countInView = (layers) =>
      layers.filter((layer) => visibleArea.contains(layer.getLatLng())).length;
    map.getContainer().classList.toggle("crowded", countInView(schools) > CROWDED_ABOVE.schools);
    const radius = countInView(stops) > CROWDED_ABOVE.stops ? 1.25 : 3;
    if (radius !== stopRadius) stops.forEach((stop) => stop.setRadius(radius));
    stopRadius = radius;
  }

  function boxesOverlap(first, second) {
    return (
      first.left < second.right &&
      second.left < first.right &&
      first.top < second.bottom &&
      second.top < first.bottom
    );
  }

  // Puts each school's label below its marker, or else above it. If it would cover another label
  // or marker in both places, it is hidden.
  function placeSchoolLabels() {
    const labels = [...document.querySelectorAll(".school-marker span")];
    for (const label of labels) label.className = "";
    const boxesBelow = labels.map((label) => label.getBoundingClientRect());
    const takenBoxes = labels.map((label) => label.parentElement.getBoundingClientRect());
    const isFree = (box) => !takenBoxes.some((taken) => boxesOverlap(box, taken));
    boxesBelow.forEach((below, index) => {
      const topIfAbove = below.y - below.height - LABEL_GAP_PIXELS;
      const above = new DOMRect(below.x, topIfAbove, below.width, below.height);
      if (isFree(below)) {
        takenBoxes.push(below);
      } else if (isFree(above)) {
        takenBoxes.push(above);
        labels[index].className = "above";
      } else {
        labels[index].className = "covered";
      }
    });
  }

  // Pans and zooms the map to show the whole district.
  function fitToDistrict() {
    if (!map || !districtArea) return;
    map.invalidateSize();
    map.fitBounds(districtArea.bounds, districtArea.options);
  }

  // Follows a change in the map's size, such as when a bar appears above it. A map that showed the
  // whole district goes on showing it. Any other view stays where the planner put it.
  function followResize([{ contentRect }]) {
    if (!contentRect.width || !contentRect.height) return; // another page is open
    const showsDistrict = () => districtArea && map.getBounds().contains(districtArea.bounds);
    const showedDistrict = showsDistrict();
    map.invalidateSize({ pan: false });
    if (showedDistrict && !showsDistrict()) {
      map.fitBounds(districtArea.bounds, { ...districtArea.options, animate: false });
    }
  }

  // Sets up the Leaflet map that Dash created, the first time that a layer is drawn on it.
  function setUpMap(leafletMap) {
    if (map === leafletMap) return;
    map = leafletMap;
    bellroute.map = leafletMap;
    tooltip = L.tooltip({ direction: "top", offset: [0, -6] });
    map.createPane("selection");
    bellroute.addBaseMap(map);
    map.attributionControl.setPrefix(false);
    map.on("zoomend", scheduleDeclutter);
    map.on("click", (event) => {
      if (!bellroute.addClickToDrawing(event)) bellroute.select({});
    });
    new ResizeObserver(followResize).observe(map.getContainer());
    fitToDistrict();
    // Anything that was selected before now had no map to be drawn on.
    if (bellroute.view()) bellroute.showSelection({ redraws: true });
  }

  // Builds arrowheads that are evenly spaced along a line at the current zoom.
  function arrowMarkers(line, color) {
    const points = line.getLatLngs().map((position) => map.latLngToLayerPoint(position));
    const arrows = [];
    let pixelsToNext = ARROW_SPACING_PIXELS / 2; // measured from the start of the current segment
    for (let index = 1; index < points.length && arrows.length < MAX_ARROWS_PER_LINE; index++) {
      const start = points[index - 1];
      const segment = points[index].subtract(start);
      const length = Math.hypot(segment.x, segment.y);
      while (pixelsToNext < length && arrows.length < MAX_ARROWS_PER_LINE) {
        const arrow = element("div", "arrow");
        arrow.style.cssText = `--color: ${color}; rotate: ${Math.atan2(segment.y, segment.x)}rad`;
        const point = start.add(segment.multiplyBy(pixelsToNext / length));
        const options = { pane: "selection", zIndexOffset: -1000 };
        arrows.push(marker(map.layerPointToLatLng(point), arrow, options));
        pixelsToNext += ARROW_SPACING_PIXELS;
      }
      pixelsToNext -= length;
    }
    return arrows;
  }

  // Shows the direction of travel on a line of the selected bus, for as long as it is on the map.
  function addArrows({ properties }, line) {
    if (!["selected", "trip", "opposite", "deadhead"].includes(properties.role)) return;
    const arrowsLayer = L.layerGroup();
    const redraw = () => {
      arrowsLayer.clearLayers();
      for (const arrow of arrowMarkers(line, properties.color || GRAY)) arrowsLayer.addLayer(arrow);
    };
    line.on("add", () => {
      redraw();
      arrowsLayer.addTo(map);
      map.on("zoomend", redraw);
    });
    line.on("remove", () => {
      arrowsLayer.remove();
      map.off("zoomend", redraw);
    });
  }

  // Builds a marker that the planner drags to move a stop. Dropping it sends `edit`, with the new
  // point, for this version of the scenario.
  function dragHandle(edit, position, version) {
    const options = { interactive: true, draggable: true, title: "Drag to move this stop" };
    const handle = marker(position, element("div", "stop-handle"), options);
    return handle.on("dragend", ({ target }) => {
      const { lng, lat } = target.getLatLng();
      bellroute.edit({ ...edit, point: [lng, lat] }, { version });
    });
  }

  // Builds the marker for a point of the selection: a movable stop, a risk, a home or a number.
  function selectionMarker({ properties }, position, version) {
    if (properties.edit) return dragHandle(properties.edit, position, version);
    if (properties.risk) return marker(position, element("div", "risk-marker"));
    if (properties.mark) return window.bellrouteStudents.point({ properties }, position);
    const badge = element("div", "stop-number", properties.number);
    badge.style.setProperty("--color", properties.color);
    return marker(position, badge, { pane: "selection" });
  }

  // Draws the selected trip, stop or student on the map, replacing the last one. `features` is
  // GeoJSON that was made for this version of the scenario.
  bellroute.drawSelection = (features, version) => {
    if (!map) return;
    selectionLayer?.remove();
    selectionLayer = L.geoJSON(features, {
      pane: "selection",
      interactive: false,
      style: ({ properties }) => ({
        color: properties.color,
        ...SELECTION_STYLES[properties.role],
      }),
      pointToLayer: (feature, position) => selectionMarker(feature, position, version),
      onEachFeature: addArrows,
    }).addTo(map);
  };

  // Zooms to the selected "bus", "trip", "place" (a stop, and any homes) or "risk" (a safety item),
  // or to the stops of the given "school".
  bellroute.zoomTo = (subject, school) => {
    const testBySubject = {
      bus: ({ role }) => role === "selected" || role === "trip",
      trip: ({ role }) => role === "selected",
      place: ({ edit, mark }) => edit || mark,
      risk: ({ risk, mark }) => risk || mark,
      school: (properties) => properties.school === school,
    };
    const isIncluded = testBySubject[subject];
    const bounds = L.latLngBounds([]);
    map.eachLayer((layer) => {
      if (layer.feature && isIncluded(layer.feature.properties)) {
        bounds.extend(layer.getLatLng?.() ?? layer.getBounds());
      }
    });
    map.invalidateSize({ pan: false });
    const closeUp = subject === "risk" ? { maxZoom: 17.5 } : {};
    if (bounds.isValid()) map.fitBounds(bounds, { ...districtArea.options, ...closeUp });
  };

  // The functions that the layers in dashboard/panels/ refer to by name.
  window.bellrouteMap = {
    // Returns whether a feature passes the school and bus filters.
    passes({ properties }) {
      if (filters.school) {
        const schools = properties.schools ?? [properties.school];
        if (!schools.includes(filters.school)) return false;
      }
      return !filters.bus || properties.bus === filters.bus;
    },

    // Styles a stop or a trip's line. A stop that is skipped on this day is a hollow ring.
    style(feature) {
      const color = featureColor(feature);
      if (feature.properties.skipped) return { color, fillOpacity: 0, weight: 1.5, opacity: 1 };
      if (feature.geometry.type === "Point") {
        return { color, fillOpacity: 0.95, weight: 5, opacity: 0 };
      }
      return { color, weight: 1.75, opacity: 0.75 };
    },

    // Builds a stop's marker. The first one also tells `onceDrawn` that the plan is being drawn.
    stop(_feature, position) {
      onFirstStopDrawn?.();
      onFirstStopDrawn = null;
      return L.circleMarker(position, { radius: stopRadius });
    },

    // Builds the marker for a closure that is a single point.
    closedPoint: (_feature, position) => L.circleMarker(position, { radius: 6 }),

    // Clicking a stop or a trip selects it, and pointing at one shows its label.
    planEvents: {
      click(event) {
        L.DomEvent.stopPropagation(event);
        if (bellroute.addClickToDrawing(event)) return;
        const { trip, stop } = event.layer.feature.properties;
        bellroute.select({ trip, stop });
      },
      mouseover(event) {
        const label = element("div", "map-label", event.layer.feature.properties.label);
        map.openTooltip(tooltip.setLatLng(event.latlng).setContent(label));
      },
      mouseout: () => map.closeTooltip(tooltip),
    },

    // Builds the marker for a school, a bus yard, or a place whose driving times are estimated.
    school({ properties }, position, context) {
      setUpMap(context.map);
      if (properties.estimated) return marker(position, element("div", "estimated-marker"));
      const badge = element("div", properties.school ? "school-marker" : "school-marker yard");
      badge.style.setProperty("--color", properties.color || GRAY);
      badge.append(element("span", "", properties.name));
      scheduleDeclutter();
      return marker(position, badge);
    },
  };

  window.dash_clientside.map = {
    // Remembers the district's area and fits the map to it. An area marked `stays` moves the map
    // only when the planner presses the button that shows the whole district.
    fit(area) {
      districtArea = area;
      if (!area?.stays || window.dash_clientside.callback_context.triggered_id === "fit-map") {
        fitToDistrict();
      }
    },

    // Resolves to `view` (the ids of the plan on screen) once the map has drawn that plan, or after
    // a time limit. The charts wait for this, because the planner looks at the map first.
    onceDrawn: (view) =>
      new Promise((resolve) => {
        onFirstStopDrawn = () => {
          scheduleDeclutter();
          requestAnimationFrame(() => setTimeout(resolve, 50, view));
        };
        setTimeout(resolve, MAX_WAIT_FOR_MAP_MS, view);
      }),

    // Stores and returns the map's filters. A school or bus that is no longer offered is ignored.
    filters(school, bus, colorBy, schoolOptions, busOptions) {
      const ifOffered = (value, options) =>
        options?.find((option) => option.value === value)?.value;
      const newFilters = {
        school: ifOffered(school, schoolOptions),
        bus: ifOffered(bus, busOptions),
        colorBy,
      };
      if (bellroute.isSame(newFilters, filters)) return window.dash_clientside.no_update;
      filters = newFilters;
      return filters;
    },
  };
})();
