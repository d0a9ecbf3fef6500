// Links the charts and the Trips table to the page's selection, and searches that table.
(() => {
  const { bellroute } = window;

  // Resolves to the Trips table's AG Grid API, or to null if the table is no longer on the page.
  async function tripsTable() {
    try {
      const table = await window.dash_ag_grid.getApiAsync("trips-table");
      return table.isDestroyed() ? null : table;
    } catch {
      return null; // the planner left the tab before the table was ready
    }
  }

  window.dashAgGridFunctions = {
    // Compares names so that "2" comes before "10".
    naturalOrder: (first, second) => first.localeCompare(second, "en", { numeric: true }),
  };

  window.dash_clientside.tabs = {
    // Returns the classes that switch the panel between its normal and large sizes.
    enlarge: (_clicks, classes) => (classes.includes("large") ? "tabs-panel" : "tabs-panel large"),

    // Selects the trip that was clicked in a chart. At midday, it may be in the other period.
    selectPoint(click) {
      if (!click) return;
      const [trip, period] = click.points[0].customdata;
      bellroute.go({ trip, period });
      const chartId = window.dash_clientside.callback_context.triggered_id;
      bellroute.set(chartId, { clickData: null }); // so that the same point can be clicked again
    },

    // Selects the trip whose row was clicked in the table.
    selectRow(selectedRows, selection) {
      if (!selectedRows?.length) return;
      const trip = selectedRows[0].key;
      if (trip !== selection?.trip) bellroute.select({ trip });
    },

    // Scrolls the table to the selected trip, and returns the rows to highlight.
    markRow(selection, rows) {
      tripsTable().then((table) => {
        const row = table?.getRowNode(selection?.trip ?? "");
        if (row?.displayed) table.ensureNodeVisible(row);
      });
      return rows.filter((row) => row.key === selection?.trip);
    },

    // Shows only the trips with this text in a school's or stop's name, or with it as a stop's id.
    searchTrips(text) {
      const query = (text || "").trim().toLowerCase();
      const matchesQuery = ({ data: row }) =>
        `${row.school}\n${row.stops}`.toLowerCase().includes(query) ||
        row.ids.toLowerCase().split(" ").includes(query);
      tripsTable().then((table) => {
        table?.updateGridOptions({
          isExternalFilterPresent: () => true,
          doesExternalFilterPass: matchesQuery,
        });
        table?.onFilterChanged();
      });
    },
  };
})();
