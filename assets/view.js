// Owns what this browser tab shows and has selected. Only this script writes that to Dash's stores
// and to the choosers, which are the controls for the district, scenario, stage, day and period.
(() => {
  const { bellroute } = window;
  const { post, set, isSame } = bellroute;
  let page; // a `Page` from dashboard/state/pages.py
  let selection = {};
  // The day that the planner last chose. The page shows the closest kind of day that the scenario
  // has, and so returns to this one after an undo or a visit to another scenario.
  let wantedDay = null;
  let latestRequest = 0; // counts requests, so that the answer to an older one can be dropped
  let requestsInProgress = 0; // polls are skipped while there are any

  // Returns the data for Dash's "opened" store, which says what version of which scenario is open.
  function openedData({ view }) {
    const { district, scenario, version, edition, date, cover } = view;
    return { district, scenario, version, edition, date, cover };
  }

  // Returns the value that each control for choosing the district, scenario, stage of the solve,
  // day and period should have for this page state, by the control's id.
  function chooserValues({ view, choices }) {
    const finalStage = choices.stage.at(-1)?.value;
    return {
      district: `${view.district}`,
      scenario: view.date ?? `${view.scenario}`,
      stage: view.stage ?? finalStage ?? null,
      day: view.day,
      period: view.period,
    };
  }

  // Updates the controls that choose the district, scenario, stage of the solve, day and period,
  // so that they match what is on screen.
  function updateChoosers() {
    for (const [id, value] of Object.entries(chooserValues(page))) {
      const chooser = window.dash_component_api.getLayout(id).props;
      if (!isSame(chooser.data, page.choices[id])) set(id, { data: page.choices[id], value });
      else if (chooser.value !== value) set(id, { value });
    }
  }

  // Adopts the page state that the server sent, and updates whatever has changed on screen.
  // `selected` replaces the selection, `keepsForm` leaves the sidebar's settings as they are, and
  // `redraws` draws the selection again even if nothing has changed.
  async function applyPage(newPage, { selected, keepsForm, redraws } = {}) {
    const oldPage = page;
    const scenarioChanged = oldPage.view.scenario !== newPage.view.scenario;
    page = newPage;
    if (oldPage.role !== newPage.role) return location.reload();
    if (selected) selection = selected;
    else if (scenarioChanged) selection = {};
    updateChoosers();
    if (isSame(oldPage, newPage) && !selected && !redraws) return;

    if (scenarioChanged) {
      bellroute.cancelDrawing();
      bellroute.closeResult();
      set("findings-page", { value: 1 }); // broken rules are listed first
    }
    if (!keepsForm) {
      bellroute.fillSettings(newPage.settings, scenarioChanged ? null : oldPage.settings);
    }
    document.documentElement.classList.toggle("earlier-stage", Boolean(newPage.view.stage));
    bellroute.drawHistoryButtons();
    bellroute.drawServiceBar();
    if (!isSame(oldPage.view, newPage.view)) {
      set("switches", { hidden: !newPage.choices.stage.length });
      set("day-bar", { hidden: !newPage.choices.day.length });
      const opened = openedData(newPage);
      if (!isSame(openedData(oldPage), opened)) set("opened", { data: opened });
      set("view", { data: newPage.view });
    }
    bellroute.updateUrl();
    await bellroute.showSelection({ redraws });
  }

  // Runs an async function whose answer decides what the page shows. Answers to earlier requests
  // are dropped, and no poll is sent until it is finished.
  async function exclusively(sendRequest) {
    latestRequest += 1;
    requestsInProgress += 1;
    try {
      return await sendRequest();
    } finally {
      requestsInProgress -= 1;
    }
  }

  // Opens the district, scenario, stage of the solve, day and period that `wantedView`
  // names. Typed settings are saved first, unless `keepsForm` is set. `selectionFor` is given the
  // ids of what opens, and returns what to select in it.
  async function show(wantedView, { selectionFor, keepsForm } = {}) {
    if (!keepsForm) await bellroute.saveSettings();
    return exclusively(async () => {
      const thisRequest = latestRequest;
      const day = wantedView.district === page.view.district ? wantedDay : null;
      const request = { period: page.view.period, day, ...wantedView };
      const answer = await post("/_view", "The scenario could not be opened.", request);
      if (thisRequest !== latestRequest) return;
      if (!answer?.view) {
        updateChoosers(); // puts back the values for what is still on screen
        return;
      }
      wantedDay = request.day;
      bellroute.closeGoneDialog();
      if (answer.view.date) bellroute.leaveScenarioPages();
      await applyPage(answer, { selected: selectionFor?.(answer.view), keepsForm });
    });
  }

  // Reloads the open scenario, with any of `applyPage`'s options. It resolves to the server's
  // answer, or to null if there is none or it is out of date. A poll yields to other requests.
  // `opensDraft` goes from an issued plan to the draft, which is where any change went.
  async function refresh({ isPoll, opensDraft, ...options } = {}) {
    if (isPoll && requestsInProgress) return null;
    if (!isPoll) latestRequest += 1;
    const thisRequest = latestRequest;
    const leavesDate = opensDraft && page.view.date;
    if (leavesDate) wantedDay ??= page.view.day;
    const view = leavesDate ? { ...page.view, date: null, cover: false } : page.view;
    const answer = await bellroute.fetchPoll(view, wantedDay);
    if (!answer || thisRequest !== latestRequest) return null;
    if (answer.gone) bellroute.showGoneDialog(answer.gone);
    else bellroute.closeGoneDialog();
    if (answer.page && isPoll) bellroute.tellIfPlanChanged(page, answer.page);
    if (answer.page) await applyPage(answer.page, options);
    return answer;
  }

  // Selecting a whole trip zooms to it. Selecting anything else leaves the map where it is.
  const defaultZoom = ({ trip, stop }) => (trip && !stop ? "trip" : null);

  // Selects a trip, stop or student, or nothing if given {}. `zoomSubject` is passed to `zoomTo`.
  async function select(newSelection, zoomSubject = defaultZoom(newSelection)) {
    if (!page) return;
    if (!isSame(newSelection, selection)) bellroute.cancelDrawing();
    selection = newSelection;
    bellroute.updateUrl();
    const isShown = await bellroute.showSelection();
    if (isShown && zoomSubject) bellroute.zoomTo(zoomSubject);
  }

  // Returns what `show` needs in order to stay on the plan that is on screen.
  function shownPlan() {
    const { district, scenario, stage, date, cover } = page.view;
    return { district, scenario, stage, date, cover };
  }

  Object.assign(bellroute, {
    shownPlan,
    show,
    refresh,
    select,
    exclusively,
    page: () => page,
    view: () => page?.view,
    wantedDay: () => wantedDay,
    selected: () => selection,
  });

  window.dash_clientside.view = {
    // Starts with the page that came in the layout, opens what the URL names, and begins polling.
    start(firstPage) {
      page = firstPage;
      bellroute.addSearchBox();
      bellroute.drawHistoryButtons();
      bellroute.drawServiceBar();
      bellroute.showSelection();
      bellroute.openUrl().finally(bellroute.startPolling);
    },

    // Opens the district, scenario, stage of the solve, day or period that was just picked.
    choose(value) {
      const chooserId = window.dash_clientside.callback_context.triggered_id;
      if (!page || !value || value === chooserValues(page)[chooserId]) return;
      const { district, scenario } = page.view;
      const isScenarioId = /^\d+$/.test(value);
      const viewByChooser = {
        district: { district: Number(value) },
        scenario: isScenarioId
          ? { district, scenario: Number(value) }
          : { district, date: value, day: null },
        stage: { district, scenario, stage: value },
        day: { ...shownPlan(), day: value },
        period: { ...shownPlan(), period: value },
      };
      show(viewByChooser[chooserId]);
    },

    // Opens the scenario that a Dash callback asked for, or reloads the open one if it names no
    // district. A temporary plan names the scenario that it was made from (`home`), and is not
    // shown if the planner has left that scenario.
    want(wantedView) {
      if (!("district" in wantedView)) exclusively(refresh);
      else if (wantedView.date) show({ day: null, ...wantedView });
      else if (!wantedView.home) show(wantedView);
      else if (wantedView.home === page.home) show(wantedView, { keepsForm: true });
    },
  };
})();
