// Polls the server for what has changed, one request at a time. A Dash callback on a timer would
// not work: when answers come slowly, each tick cancels the one before, and none ever arrives.
(() => {
  const { bellroute } = window;
  const { set, isSame, button, element, post } = bellroute;
  const PAUSE_MS = 500;
  const GONE_MESSAGES = {
    scenario: "This scenario has been deleted in another tab.",
    trial: "This trial plan was removed to make room for newer ones.",
    district: "This district has been deleted in another tab.",
  };

  // Returns a property of the Dash component with this id. By default that is a store's data.
  function dashValue(id, property = "data") {
    return window.dash_component_api.getLayout(id).props[property] ?? null;
  }

  // The run that this browser tab started, with the scenario and line of history that were open
  // then. Session storage survives a reload, and other tabs do not share it.
  const loadStartedRun = () => JSON.parse(sessionStorage.getItem("run"));
  const saveStartedRun = (startedRun) => sessionStorage.setItem("run", JSON.stringify(startedRun));

  // Asks the server once for news of the scenario on screen (`view`) and of any background job. A
  // failure resolves to null with no warning, since the server may be restarting.
  bellroute.fetchPoll = async (view, day) => {
    const layer = dashValue("plan-layer", "url");
    const body = { view, day, mapped: dashValue("mapped-view"), layer };
    const response = await fetch("/_poll", {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(body),
    }).catch(() => null);
    return response?.ok ? response.json().catch(() => null) : null;
  };

  // Opens the plan from a background job (`run`) that this browser tab started, or shows what the
  // job changed in the open scenario. It does neither if the planner has moved to another scenario.
  async function showResultOfStartedRun(run) {
    const started = loadStartedRun();
    if (!run || started?.run !== run.run) return;
    const { district, scenario } = bellroute.view();
    const hasNewScenario = run.scenario && run.scenario !== started.scenario;
    if (run.state === "running" && !hasNewScenario) return;
    saveStartedRun(null);

    // A trial that was running when Solve was pressed may have opened since, which is fine.
    const isShowingTrial = bellroute.page().home !== scenario;
    if (scenario !== started.scenario && !isShowingTrial) return;

    const lastChange = bellroute.page().undo;
    if (run.scenario && run.scenario !== scenario) {
      // Clearing the selection would remove a form that the planner is typing in.
      const selectionFor = () =>
        document.querySelector("#details form.typed") ? bellroute.selected() : {};
      await bellroute.show({ district, scenario: run.scenario }, { selectionFor });
    } else if (run.changes_rides && lastChange && lastChange.line !== started.line) {
      await bellroute.showEffect(lastChange.line);
    }
  }

  // Brings the page, the background job's status and the lower bound on buses up to date, and
  // retries unsaved settings.
  async function pollOnce() {
    const runBefore = dashValue("run");
    const answer = await bellroute.refresh({ isPoll: true });
    if (!answer) return;
    if (!isSame(runBefore, dashValue("run"))) return; // a run has started since the poll was sent
    await showResultOfStartedRun(answer.run);
    for (const storeId of ["run", "bound"]) {
      if (storeId in answer && !isSame(answer[storeId], dashValue(storeId))) {
        set(storeId, { data: answer[storeId] });
      }
    }
    bellroute.resendSettings();
    const runJustEnded = runBefore?.state === "running" && answer.run?.state !== "running";
    if (runJustEnded) bellroute.saveSettings({ retry: true });
  }

  // Polls for as long as the page is open, with a pause after each answer.
  bellroute.startPolling = () => {
    setTimeout(() => pollOnce().finally(bellroute.startPolling), PAUSE_MS);
  };

  // Removes the dialog that says that the open scenario or district has been deleted.
  bellroute.closeGoneDialog = () => document.getElementById("gone")?.remove();

  // Says that the open "scenario", "trial" (a temporary plan) or "district" no longer exists, in a
  // dialog that stays until the planner chooses where to go.
  bellroute.showGoneDialog = (kind) => {
    if (document.getElementById("gone")) return;
    const { district, scenario } = bellroute.view();
    const buttons = element("div", "buttons");
    if (kind === "scenario") {
      const restore = () => post("/_restore", "The scenario could not be restored.", { scenario });
      buttons.append(button("Restore it", restore, "for-editors"));
    }
    const leaveLabel = kind === "district" ? "Open another district" : "Open another scenario";
    buttons.append(button(leaveLabel, () => bellroute.show({ district }), "primary"));
    const dialog = bellroute.openDialog("gone", GONE_MESSAGES[kind], buttons);
    dialog.oncancel = (event) => event.preventDefault();
  };

  window.dash_clientside.polling = {
    // Records that this browser tab started the background job with this id.
    launched(run) {
      const { scenario } = bellroute.view();
      saveStartedRun({ run, scenario, line: bellroute.page().undo?.line });
      if (!bellroute.view().date) return;
      bellroute.exclusively(() => bellroute.refresh({ opensDraft: true }));
      bellroute.tell("This work starts from the draft, which is now open.");
    },
  };
})();
