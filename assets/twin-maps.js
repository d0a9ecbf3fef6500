// The Compare page's two maps, which pan and zoom together.
(() => {
  let maps = [];
  let latestRequest = 0; // counts calls to `drawMaps`, so that a slow one cannot undo a newer one

  // Replaces the two maps with new ones in these containers, fitted to the district's area.
  function createMaps(containers, area) {
    maps.forEach((map) => map.remove());
    maps = containers.map((container) =>
      L.map(container, { zoomSnap: 0.25, preferCanvas: true, zoomAnimation: false }),
    );
    let isSyncing = false; // keeps the second map's move from moving the first one back
    maps.forEach((map, index) => {
      map.attributionControl.setPrefix(false);
      map.createPane("base");
      map.baseRenderer = L.svg({ pane: "base" });
      map.fitBounds(area.bounds, { maxZoom: 16, padding: [8, 8] });
      map.contentLayer = L.layerGroup().addTo(map);
      map.on("move", () => {
        const otherMap = maps[1 - index];
        if (isSyncing || !otherMap.contentLayer) return;
        isSyncing = true;
        otherMap.setView(map.getCenter(), map.getZoom(), { animate: false });
        isSyncing = false;
      });
    });
    window.bellroute.twinMaps = maps;
  }

  // Fetches the streets or trips for one of the comparison maps. Without a URL, it returns null.
  function fetchLayer(url) {
    if (!url) return null;
    return window.bellroute.fetchOrWarn(url, "One of the comparison maps could not be drawn.");
  }

  // Replaces what a map shows with these streets, if there are any, and the plan's trips.
  function drawPlan(map, baseMap, plan) {
    map.invalidateSize();
    map.contentLayer.clearLayers();
    if (baseMap) map.contentLayer.addLayer(window.bellroute.baseLayer(baseMap, map.baseRenderer));
    const trips = L.geoJSON(plan, {
      filter: (feature) => feature.geometry.type !== "Point",
      interactive: false,
      style: ({ properties }) => ({ color: properties.color, weight: 1.5 }),
    });
    map.contentLayer.addLayer(trips);
  }

  // Fetches and draws both maps. Each of `layers` has a caption, and URLs for its streets and plan.
  async function drawMaps(layers, area) {
    const figures = [...document.querySelectorAll("#twin-maps figure")];
    if (!layers || !figures.length) return;
    latestRequest += 1;
    const thisRequest = latestRequest;
    // The old routes must not stand beside the new plans' figures while these load.
    maps.forEach((map) => map.contentLayer.clearLayers());
    // The captions take up room, so they are written before the maps are fitted.
    figures.forEach((figure, index) => {
      figure.firstElementChild.textContent = layers[index].name;
    });
    const contents = await Promise.all(
      layers.map((layer) => Promise.all([fetchLayer(layer.base), fetchLayer(layer.plan)])),
    );
    if (thisRequest !== latestRequest || !figures[0].isConnected) return;
    const containers = figures.map((figure) => figure.lastElementChild);
    if (maps[0]?.getContainer() !== containers[0]) createMaps(containers, area);
    contents.forEach(([baseMap, plan], index) => drawPlan(maps[index], baseMap, plan));
  }

  window.dash_clientside.twinMaps = {
    // Starts drawing the two plans' maps. It returns nothing, so that Dash does not wait for them.
    draw(layers, area) {
      drawMaps(layers, area);
    },
  };
})();
