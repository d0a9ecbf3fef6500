// Draws the base map of a district that has streets. Its colors are in base-map.css.
(() => {
  const { element } = window.bellroute;
  const NAMED_FROM_ZOOM = { main: 14, other: 15 };
  const MOST_NAMES = 60;
  let map,
    url,
    shapes,
    names,
    labels = [];

  function drawNames() {
    map.getContainer().dataset.zoom = Math.min(16, Math.max(12, Math.round(map.getZoom())));
    names.clearLayers();
    const [area, zoom, taken] = [map.getBounds(), map.getZoom(), []];
    for (const [x, y, degrees, name, isMain] of labels) {
      if (taken.length === MOST_NAMES) break;
      if (zoom < NAMED_FROM_ZOOM[isMain ? "main" : "other"] || !area.contains([y, x])) continue;
      const at = map.latLngToContainerPoint([y, x]);
      if (taken.some((other) => other.at.distanceTo(at) < (other.name === name ? 320 : 75)))
        continue;
      taken.push({ at, name });
      const text = element("div", "street-name", name);
      text.style.rotate = `${-degrees}deg`;
      const icon = L.divIcon({ html: text, className: "", iconSize: [0, 0] });
      names.addLayer(L.marker([y, x], { icon, pane: "base", interactive: false, keyboard: false }));
    }
  }

  async function load() {
    const wanted = url;
    shapes?.remove();
    labels = [];
    const failure = "The streets could not be drawn.";
    const base = wanted && (await window.bellroute.fetchOrWarn(wanted, failure));
    if (base && wanted === url) {
      labels = base.labels;
      shapes?.remove();
      shapes = window.bellroute.baseLayer(base, map.baseRenderer).addTo(map);
    }
    drawNames();
  }

  window.bellroute.baseLayer = (base, renderer) =>
    L.geoJSON(base.shapes, {
      renderer,
      interactive: false,
      attribution: base.credit,
      style: ({ properties }) => ({ className: `base-${properties.kind}` }),
    });

  window.bellroute.addBaseMap = (leaflet) => {
    map = leaflet;
    map.createPane("base");
    map.baseRenderer = L.svg({ pane: "base", padding: 0.5 });
    names = L.layerGroup().addTo(map);
    map.on("moveend", drawNames);
    load();
  };

  window.dash_clientside.baseMap = {
    show(address) {
      if (address === url) return;
      url = address;
      if (map) load();
    },
  };
})();
