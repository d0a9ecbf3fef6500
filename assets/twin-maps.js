// The Compare page's two maps, which move together.
(() => {
  let maps = [];
  let turn = 0;

  function create(containers, area) {
    maps.forEach((map) => map.remove());
    maps = containers.map((container) =>
      L.map(container, { zoomSnap: 0.25, preferCanvas: true, zoomAnimation: false }),
    );
    let following = false;
    maps.forEach((map, index) => {
      map.attributionControl.setPrefix(false);
      map.createPane("base");
      map.baseRenderer = L.svg({ pane: "base" });
      map.fitBounds(area.bounds, { maxZoom: 16, padding: [8, 8] });
      map.drawn = L.layerGroup().addTo(map);
      map.on("move", () => {
        if (following || !maps[1 - index].drawn) return;
        following = true;
        maps[1 - index].setView(map.getCenter(), map.getZoom(), { animate: false });
        following = false;
      });
    });
    window.bellroute.twinMaps = maps;
  }

  const load = (url) => url && window.bellroute.fetchOrWarn(url, "A map could not be drawn.");

  async function draw(layers, area) {
    const figures = [...document.querySelectorAll("#twin-maps figure")];
    if (!layers || !figures.length) return;
    const own = ++turn;
    const loaded = await Promise.all(
      layers.map((layer) => Promise.all([load(layer.base), load(layer.plan)])),
    );
    if (own !== turn || !figures[0].isConnected) return;
    // The captions take room, so they come before the maps are fitted.
    figures.forEach((figure, index) => (figure.firstElementChild.textContent = layers[index].name));
    const containers = figures.map((figure) => figure.lastElementChild);
    if (maps[0]?.getContainer() !== containers[0]) create(containers, area);
    loaded.forEach(([base, plan], index) => {
      const map = maps[index];
      map.invalidateSize().drawn.clearLayers();
      if (base) map.drawn.addLayer(window.bellroute.baseLayer(base, map.baseRenderer));
      const lines = { filter: (feature) => feature.geometry.type !== "Point", interactive: false };
      map.drawn.addLayer(
        L.geoJSON(plan, {
          ...lines,
          style: ({ properties }) => ({ color: properties.color, weight: 1.5 }),
        }),
      );
    });
  }

  window.dash_clientside.twinMaps = { draw: (layers, area) => void draw(layers, area) };
})();
