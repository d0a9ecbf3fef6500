// Asks the server what has changed, one question at a time. A Dash callback on a timer would be
// overtaken by its next tick whenever answers come slowly, and then none would ever be heard.
(() => {
  const { bellroute } = window;
  const { set, isSame, button, element, post } = bellroute;
  const PAUSE_MS = 500;
  const GONE = {
    scenario: "This scenario has been deleted in another tab.",
    trial: "This trial has made way for newer ones.",
    district: "This district has been deleted in another tab.",
  };
  const held = (id, property = "data") => window.dash_component_api.getLayout(id).props[property] ?? null;

  // The run that this tab started. It outlives a reload, and no other tab has it.
  const ownRun = () => JSON.parse(sessionStorage.getItem("run"));
  const keepOwnRun = (run) => sessionStorage.setItem("run", JSON.stringify(run));

  bellroute.askPoll = async (view) => {
    const response = await fetch("/_poll", {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify({ view, mapped: held("mapped-view"), layer: held("plan-layer", "url") }),
    }).catch(() => null); // the server may be started again
    return response?.ok ? response.json().catch(() => null) : null;
  };

  // Opens the plan of this tab's run, unless the planner has turned to another scenario.
  async function followOwnRun(run) {
    const own = ownRun();
    if (!run || own?.run !== run.run) return;
    const { district, scenario } = bellroute.view();
    const hasNewScenario = run.scenario && run.scenario !== own.scenario;
    if (run.state === "running" && !hasNewScenario) return;
    keepOwnRun(null);
    // A trial that was under way when Solve was pressed may have been shown since.
    const isOnTrial = bellroute.page().home !== scenario;
    if (scenario !== own.scenario && !isOnTrial) return;
    const { undo } = bellroute.page();
    const selectedIn = () => (document.querySelector("#details form.typed") ? bellroute.selected() : {});
    if (run.scenario && run.scenario !== scenario) await bellroute.show({ district, scenario: run.scenario }, { selectedIn });
    else if (run.changes_rides && undo && undo.line !== own.line) await bellroute.showEffect(undo.line);
  }

  async function ask() {
    const before = held("run");
    const answer = await bellroute.refresh({ isPoll: true });
    if (!answer || !isSame(before, held("run"))) return; // a run that was started meanwhile is newer
    await followOwnRun(answer.run);
    for (const id of ["run", "bound"])
      if (id in answer && !isSame(answer[id], held(id))) set(id, { data: answer[id] });
    bellroute.resendSettings();
    if (before?.state === "running" && answer.run?.state !== "running") bellroute.saveSettings({ retry: true });
  }

  bellroute.startPolling = () => setTimeout(() => ask().finally(bellroute.startPolling), PAUSE_MS);

  bellroute.closeGone = () => document.getElementById("gone")?.remove();

  // Covers a page whose scenario is no longer there. The planner chooses where to go.
  bellroute.showGone = (what) => {
    if (document.getElementById("gone")) return;
    const { district, scenario } = bellroute.view();
    const restore = () => post("/_restore", "It could not be restored.", { scenario });
    const buttons = element("div", "buttons");
    if (what === "scenario") buttons.append(button("Restore it", restore));
    const other = what === "district" ? "Open another district" : "Open another scenario";
    buttons.append(button(other, () => bellroute.show({ district }), "primary"));
    const dialog = bellroute.openDialog("gone", GONE[what], buttons);
    dialog.oncancel = (event) => event.preventDefault();
  };

  window.dash_clientside.polling = {
    launched(run) {
      keepOwnRun({ run, scenario: bellroute.view().scenario, line: bellroute.page().undo?.line });
    },
  };
})();
