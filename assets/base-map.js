// Draws the streets and their names under the plan, for a district that has a street map.
// The colors are in base-map.css.
(() => {
  const { element } = window.bellroute;
  const MIN_ZOOM_FOR_NAMES = { mainRoad: 14, otherRoad: 15 };
  const MAX_NAMES = 60;
  const GAP_PIXELS = { sameName: 320, otherName: 75 };
  let map;
  let baseMapUrl;
  let shapesLayer;
  let namesLayer;
  let labels = []; // every place where a street's name could go

  // Returns whether a street name at this point on the screen would be too near one already placed.
  function isCrowded(name, point, placedNames) {
    return placedNames.some((placed) => {
      const gap = placed.name === name ? GAP_PIXELS.sameName : GAP_PIXELS.otherName;
      return placed.point.distanceTo(point) < gap;
    });
  }

  // Builds a map marker that shows a street's name, rotated to lie along the street.
  function nameMarker(name, position, degrees) {
    const text = element("div", "street-name", name);
    text.style.rotate = `${-degrees}deg`;
    const icon = L.divIcon({ html: text, className: "", iconSize: [0, 0] });
    return L.marker(position, { icon, pane: "base", interactive: false, keyboard: false });
  }

  // Redraws the street names that fit in the current view, and tells the style sheet the zoom.
  function drawStreetNames() {
    const zoom = map.getZoom();
    map.getContainer().dataset.zoom = Math.min(16, Math.max(12, Math.round(zoom)));
    namesLayer.clearLayers();
    const visibleArea = map.getBounds();
    const placedNames = [];
    for (const [x, y, degrees, name, isMainRoad] of labels) {
      if (placedNames.length === MAX_NAMES) break;
      const minZoom = isMainRoad ? MIN_ZOOM_FOR_NAMES.mainRoad : MIN_ZOOM_FOR_NAMES.otherRoad;
      if (zoom < minZoom || !visibleArea.contains([y, x])) continue;
      const point = map.latLngToContainerPoint([y, x]);
      if (isCrowded(name, point, placedNames)) continue;
      placedNames.push({ point, name });
      namesLayer.addLayer(nameMarker(name, [y, x], degrees));
    }
  }

  // Replaces the streets with those at `baseMapUrl`, unless that changes while they are fetched.
  async function loadStreets() {
    const url = baseMapUrl;
    shapesLayer?.remove();
    labels = [];
    const failureMessage = "The streets could not be drawn.";
    const baseMap = url ? await window.bellroute.fetchOrWarn(url, failureMessage) : null;
    if (baseMap && url === baseMapUrl) {
      labels = baseMap.labels;
      shapesLayer?.remove();
      shapesLayer = window.bellroute.baseLayer(baseMap, map.baseRenderer).addTo(map);
    }
    drawStreetNames();
  }

  // Builds a Leaflet layer of the background streets that are drawn under a plan.
  window.bellroute.baseLayer = (baseMap, renderer) =>
    L.geoJSON(baseMap.shapes, {
      renderer,
      interactive: false,
      attribution: baseMap.credit,
      style: ({ properties }) => ({ className: `base-${properties.kind}` }),
    });

  // Starts drawing streets on the Plan page's map, once Leaflet has created it.
  window.bellroute.addBaseMap = (leafletMap) => {
    map = leafletMap;
    map.createPane("base");
    map.baseRenderer = L.svg({ pane: "base", padding: 0.5 });
    namesLayer = L.layerGroup().addTo(map);
    map.on("moveend", drawStreetNames);
    loadStreets();
  };

  window.dash_clientside.baseMap = {
    // Switches to the streets at this URL, or to none if it is empty.
    show(url) {
      if (url === baseMapUrl) return;
      baseMapUrl = url;
      if (map) loadStreets();
    },
  };
})();
