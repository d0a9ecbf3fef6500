// Styles the layers of dashboard/figures/student_layers.py.
(() => {
  const { element } = window.bellroute;
  const HAZARD = { color: "#b3261e", weight: 4, opacity: 0.9, fillOpacity: 0.2 };

  window.bellrouteStudents = {
    style({ properties: { color, hazard } }) {
      return hazard ? HAZARD : { color: color, weight: 1.5, dashArray: "4 4", fillOpacity: 0.18 };
    },
    point({ properties }, position) {
      if (properties.hazard) return L.circleMarker(position, { radius: 6 });
      const html = element("div", "home-marker", properties.mark);
      const icon = L.divIcon({ html, className: "", iconSize: [0, 0] });
      return L.marker(position, { icon, keyboard: false, interactive: false });
    },
  };
})();
