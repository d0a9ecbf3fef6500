// Styles the homes, walks and walking hazards from dashboard/figures/student_layers.py.
(() => {
  const { element } = window.bellroute;
  const HAZARD_STYLE = { color: "#b3261e", weight: 4, opacity: 0.9, fillOpacity: 0.2 };

  window.bellrouteStudents = {
    // Styles a line or an area: solid red for a hazard, and dashed in its own color otherwise.
    style({ properties: { color, hazard } }) {
      return hazard ? HAZARD_STYLE : { color, weight: 1.5, dashArray: "4 4", fillOpacity: 0.18 };
    },

    // Builds the marker for a hazard that is a single point, or for a home.
    point({ properties }, position) {
      if (properties.hazard) return L.circleMarker(position, { radius: 6 });
      const html = element("div", "home-marker", properties.mark);
      const icon = L.divIcon({ html, className: "", iconSize: [0, 0] });
      return L.marker(position, { icon, keyboard: false, interactive: false });
    },
  };
})();
