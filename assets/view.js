// The one place that keeps what the page shows and what is selected. Dash's stores and the
// choosers are only ever written from here.
(() => {
  const { bellroute } = window;
  const { post, set, isSame } = bellroute;
  let page;
  let selection = {};
  let turn = 0; // rises with each request, so that an answer that was overtaken is dropped
  let waiting = 0;

  const openedIn = ({ view: { district, scenario, version, edition } }) => ({ district, scenario, version, edition });

  function chosenIn({ view, choices }) {
    const stage = view.stage ?? choices.stage.at(-1)?.value ?? null;
    return { district: `${view.district}`, scenario: `${view.scenario}`, stage, period: view.period };
  }

  function setChoosers() {
    for (const [name, value] of Object.entries(chosenIn(page))) {
      const shown = window.dash_component_api.getLayout(name).props;
      if (!isSame(shown.data, page.choices[name])) set(name, { data: page.choices[name], value });
      else if (shown.value !== value) set(name, { value });
    }
  }

  async function adopt(next, { selected, keepsForm, redraws } = {}) {
    const last = page;
    const isOtherScenario = last.view.scenario !== next.view.scenario;
    [page, selection] = [next, selected ?? (isOtherScenario ? {} : selection)];
    setChoosers();
    if (isSame(last, next) && !selected && !redraws) return;
    if (isOtherScenario) bellroute.cancelDrawing();
    if (isOtherScenario) bellroute.closeResult();
    if (!keepsForm) bellroute.fillSettings(next.settings, isOtherScenario ? null : last.settings);
    document.documentElement.classList.toggle("earlier-stage", Boolean(next.view.stage));
    bellroute.drawHistoryButtons();
    if (!isSame(last.view, next.view)) {
      set("switches", { hidden: !next.choices.stage.length });
      if (!isSame(openedIn(last), openedIn(next))) set("opened", { data: openedIn(next) });
      set("view", { data: next.view });
    }
    bellroute.writeAddress();
    await bellroute.showSelection({ redraws });
  }

  // Runs a request whose answer decides what the page shows. No poll is heeded meanwhile.
  async function exclusively(request) {
    turn += 1;
    waiting += 1;
    try {
      return await request();
    } finally {
      waiting -= 1;
    }
  }

  // Opens a district, scenario, stage or period. `selectedIn` gives the selection for the result.
  async function show(wanted, { selectedIn, keepsForm } = {}) {
    if (!keepsForm) await bellroute.saveSettings();
    return exclusively(async () => {
      const mine = turn;
      const answer = await post("/_view", "That could not be opened.", { period: page.view.period, ...wanted });
      if (mine !== turn) return;
      if (!answer?.view) return setChoosers();
      bellroute.closeGone();
      await adopt(answer, { selected: selectedIn?.(answer.view), keepsForm });
    });
  }

  // Takes the scenario as it now stands. A poll gives way to anything that the planner has asked for.
  async function refresh({ isPoll, ...options } = {}) {
    if (isPoll && waiting) return null;
    const mine = isPoll ? turn : ++turn;
    const answer = await bellroute.askPoll(page.view);
    if (!answer || mine !== turn) return null;
    if (answer.gone) bellroute.showGone(answer.gone);
    else bellroute.closeGone();
    if (answer.page) await adopt(answer.page, options);
    return answer;
  }

  async function select(wanted, zoom = wanted.trip && !wanted.stop && "trip") {
    if (!page) return;
    if (!isSame(wanted, selection)) bellroute.cancelDrawing();
    selection = wanted;
    bellroute.writeAddress();
    if ((await bellroute.showSelection()) && zoom) bellroute.zoomTo(zoom);
  }

  Object.assign(bellroute, {
    show,
    refresh,
    select,
    exclusively,
    page: () => page,
    view: () => page?.view,
    selected: () => selection,
  });

  window.dash_clientside.view = {
    start(first) {
      page = first;
      bellroute.addSearchBox();
      bellroute.drawHistoryButtons();
      bellroute.showSelection();
      bellroute.openAddress().finally(bellroute.startPolling);
    },
    choose(value) {
      const name = window.dash_clientside.callback_context.triggered_id;
      if (!page || !value || value === chosenIn(page)[name]) return;
      const { district, scenario, stage } = page.view;
      const wanted = {
        district: { district: Number(value) },
        scenario: { district, scenario: Number(value) },
        stage: { district, scenario, stage: value },
        period: { district, scenario, stage, period: value },
      };
      show(wanted[name]);
    },
    // A callback asks for a view. A trial names its `home`, and is not shown if the page has left that.
    want(wanted) {
      if (!("district" in wanted)) exclusively(refresh);
      else if (!wanted.home) show(wanted);
      else if (wanted.home === page.home) show(wanted, { keepsForm: true });
    },
  };
})();
