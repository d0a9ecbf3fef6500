// Asks the server what has changed, one question at a time. A Dash callback on a timer would be
// overtaken by its next tick whenever answers come slowly, and then none would ever be heard.
(() => {
  const PAUSE_MS = 500;
  const held = (id, property = "data") =>
    window.dash_component_api.getLayout(id).props[property] ?? null;
  const following = () => ({ run: held("run"), opened: held("opened") });

  async function ask() {
    const before = following();
    const shown = { view: held("mapped-view"), layer: held("plan-layer", "url") };
    const response = await fetch("/_poll", {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify({ ...before, ...shown, bound: held("bound") }),
    }).catch(() => null); // the server may be started again
    const changes = response?.ok && (await response.json());
    // What the planner opened or launched meanwhile is newer than the answer.
    if (!changes || JSON.stringify(before) !== JSON.stringify(following())) return;
    for (const [id, data] of Object.entries(changes)) window.dash_clientside.set_props(id, { data });
  }

  function follow() {
    setTimeout(() => ask().finally(follow), PAUSE_MS);
  }

  window.dash_clientside.polling = { follow };
})();
