// The timeline's and the table's part in the one selection.
(() => {
  const select = (selection) => window.bellroute.select(selection);

  async function tripsTable() {
    try {
      const table = await window.dash_ag_grid.getApiAsync("trips-table");
      return table.isDestroyed() ? null : table;
    } catch {
      return null; // the planner left the tab before the table was ready
    }
  }

  window.dashAgGridFunctions = {
    naturalOrder: (a, b) => a.localeCompare(b, "en", { numeric: true }),
  };

  window.dash_clientside.tabs = {
    enlarge: (_clicks, classes) => (classes.includes("large") ? "tabs-panel" : "tabs-panel large"),

    selectPoint(click) {
      if (!click) return;
      select({ trip: click.points[0].customdata });
      const chart = window.dash_clientside.callback_context.triggered_id;
      window.dash_clientside.set_props(chart, { clickData: null }); // so it can be clicked again
    },

    selectRow(rows, selection) {
      if (rows?.length && rows[0].key !== selection?.trip) select({ trip: rows[0].key });
    },

    markRow(selection, rows) {
      tripsTable().then((table) => {
        const row = table?.getRowNode(selection?.trip ?? "");
        if (row?.displayed) table.ensureNodeVisible(row);
      });
      return rows.filter((row) => row.key === selection?.trip);
    },

    searchTrips(text) {
      const wanted = (text || "").trim().toLowerCase();
      const matches = ({ data }) =>
        `${data.school}\n${data.stops}`.toLowerCase().includes(wanted) ||
        data.ids.toLowerCase().split(" ").includes(wanted);
      tripsTable().then((table) => {
        table?.updateGridOptions({
          isExternalFilterPresent: () => true,
          doesExternalFilterPass: matches,
        });
        table?.onFilterChanged();
      });
    },
  };
})();
