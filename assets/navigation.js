// Keeps the URL matched to what the page shows, so that reloading, bookmarks and Back all work.
// It also takes the planner to a target, such as the stop that a warning is about.
(() => {
  const { bellroute } = window;
  const { set } = bellroute;
  const SETTLE_MS = 400; // changes that come this close together are one step for the Back button
  const SELECTION_KEYS = ["trip", "stop", "student", "item"];
  const SCENARIO_PAGES = ["compare", "trade-off", "ways to save", "sweep"]; // they show no issue
  let pageAndTab = {};
  let timer;
  let isOpeningUrl;

  // Returns the URL's hash for what the page shows now, such as "#district=1&plan=2&page=plan".
  function currentHash() {
    const { district, scenario, period, date, cover } = bellroute.view();
    const plan = date ? { date, cover: cover ? 1 : null } : { plan: scenario };
    const values = { district, ...plan, ...pageAndTab, period, day: bellroute.wantedDay() };
    for (const key of SELECTION_KEYS) values[key] = bellroute.selected()[key];
    const parameters = Object.entries(values).filter(([, value]) => value != null);
    return `#${new URLSearchParams(parameters)}`;
  }

  // Writes the URL, once what the page shows has stopped changing.
  bellroute.updateUrl = () => {
    clearTimeout(timer);
    timer = setTimeout(() => {
      if (isOpeningUrl || !bellroute.view() || currentHash() === location.hash) return;
      if (location.hash) history.pushState(null, "", currentHash());
      else history.replaceState(null, "", currentHash());
    }, SETTLE_MS);
  };

  const parseId = (text) => (/^\d+$/.test(text) ? Number(text) : null);

  // Returns whether the row of tabs with this element id has a tab of this name, in lowercase.
  function hasTab(rowId, name) {
    const tabs = [...document.querySelectorAll(`#${rowId} [role=tab]`)];
    return tabs.some((tab) => tab.textContent.toLowerCase() === name);
  }

  // Opens the page, tab, scenario and selection that the URL names.
  bellroute.openUrl = async () => {
    const parameters = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
    const district = parseId(parameters.district);
    if (!district) {
      bellroute.updateUrl();
      return;
    }
    if (hasTab("page", parameters.page)) set("page", { value: parameters.page });
    if (hasTab("tabs", parameters.tab)) set("tabs", { value: parameters.tab });
    const scenario = parseId(parameters.plan);
    const selection = {};
    for (const key of SELECTION_KEYS) {
      if (parameters[key]) selection[key] = parameters[key];
    }
    // If that scenario is gone, another one opens, and the selection would mean nothing there.
    const selectionFor = (view) => (view.date || view.scenario === scenario ? selection : {});
    isOpeningUrl = true;
    const { period, day = null, date } = parameters;
    const cover = Boolean(parameters.cover);
    await bellroute.show({ district, scenario, period, day, date, cover }, { selectionFor });
    isOpeningUrl = false;
    bellroute.updateUrl();
  };

  // Switches the page to this day and period. Either may be left out, to keep what is on screen.
  async function showDayAndPeriod(day, period) {
    const view = bellroute.view();
    const changes = {};
    if (day && day !== view.day) changes.day = day;
    if (period && period !== view.period) changes.period = period;
    if (!changes.day && !changes.period) return;
    await bellroute.show({ ...bellroute.shownPlan(), ...changes });
  }

  // Goes to the Plan page, if the open page can show only scenarios.
  bellroute.leaveScenarioPages = () => {
    if (SCENARIO_PAGES.includes(pageAndTab.page)) set("page", { value: "plan" });
  };

  // Goes to the Plan page and shows a target: a tab, a school, or a trip, stop, student or
  // safety item to select. See dashboard/state/targets.py.
  bellroute.go = async ({ day, period, tab, school, ...selection }, zooms = true) => {
    set("page", { value: "plan" });
    await showDayAndPeriod(day, period);
    if (tab) {
      document.documentElement.classList.remove("fold-tabs");
      set("tabs", { value: tab });
      return;
    }
    if (school) {
      set("school-filter", { value: school });
      await bellroute.select({});
      bellroute.zoomTo("school", school);
      return;
    }
    const placeOrTrip = selection.stop || selection.student ? "place" : "trip";
    const zoomSubject = selection.item ? "risk" : placeOrTrip;
    await bellroute.select(selection, zooms ? zoomSubject : null);
  };

  window.addEventListener("popstate", () => {
    if (bellroute.view()) bellroute.openUrl();
  });

  window.dash_clientside.navigation = {
    // Records the open page and tab in the URL. What is drawn for a selection depends on the tab.
    follow(page, tab) {
      const tabChanged = pageAndTab.tab && pageAndTab.tab !== tab;
      const needsScenario = SCENARIO_PAGES.includes(page) && page !== pageAndTab.page;
      pageAndTab = { page, tab };
      if (needsScenario && bellroute.view()?.date && !isOpeningUrl) {
        bellroute.exclusively(() => bellroute.refresh({ opensDraft: true }));
      }
      bellroute.updateUrl();
      if (tabChanged) bellroute.showSelection();
    },

    // Shows the tab, school, trip, stop or student that a Dash callback asked for.
    go({ target, zooms }) {
      bellroute.go(target, zooms);
    },
  };
})();
