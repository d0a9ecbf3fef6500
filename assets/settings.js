// Keeps the sidebar's form and the scenario's settings for its next solve in step.
(() => {
  const { bellroute } = window;
  const { set, post } = bellroute;
  const PAUSE_MS = 600;
  const GROUPS = ["rules", "search", "weight"];
  let timer, saving, isUnsent, isClosing;
  let refused; // the last request that changed nothing, which is not worth sending again

  // Dash hears of a keystroke a moment late, which is too late for a page that is closing.
  function beingTyped(id) {
    const box = document.activeElement;
    if (!isClosing || !box?.matches("input[type=text]:not([readonly])")) return undefined;
    return box.id === JSON.stringify(id, Object.keys(id).sort()) ? box.value : undefined;
  }

  function fieldsOf(settings) {
    return GROUPS.flatMap((group) =>
      Object.entries(settings[group] ?? {}).map(([name, value]) => {
        const holds = typeof value === "boolean" ? "checked" : "value";
        const id = group === "weight" ? { group, name } : { group, name, holds };
        const shown = beingTyped(id) ?? window.dash_component_api.getLayout(id)?.props[holds];
        return { group, name, value, id, holds, shown };
      }),
    );
  }

  // With the `earlier` settings, only what has changed since is filled in, and typing is left alone.
  bellroute.fillSettings = (settings, earlier) => {
    for (const { group, name, value, id, holds, shown } of fieldsOf(settings))
      if (shown !== value && earlier?.[group][name] !== value) set(id, { [holds]: value });
  };

  function typedSettings() {
    const { settings } = bellroute.page();
    const typed = { rules: {}, search: {}, weight: {} };
    const fields = fieldsOf(settings).filter(({ group }) => group !== "weight" || settings.saves.weight);
    const changed = fields.filter(({ value, shown }) => shown !== undefined && `${shown ?? ""}` !== `${value}`);
    const hasNewWeights = changed.some(({ group }) => group === "weight");
    for (const field of fields)
      if (field.group === "weight" ? hasNewWeights : changed.includes(field)) typed[field.group][field.name] = field.shown;
    return changed.length ? typed : null;
  }

  async function save() {
    const typed = bellroute.page() && typedSettings();
    const newest = bellroute.page()?.newest;
    const request = JSON.stringify([newest, typed]);
    if (!typed || request === refused) return;
    await bellroute.exclusively(async () => {
      const answer = await post("/_settings", "The settings could not be saved.", { view: bellroute.view(), ...typed });
      const isServerUp = await bellroute.refresh({ keepsForm: true });
      isUnsent = !answer && !isServerUp;
      refused = answer && bellroute.page().newest === newest ? request : null;
    });
  }

  // Sends what was typed while the server was down, now that it answers again.
  bellroute.resendSettings = () => {
    if (isUnsent) bellroute.saveSettings();
    isUnsent = false;
  };

  // Resolves once whatever has been typed is saved. A `retry` sends even what was refused before.
  bellroute.saveSettings = ({ retry } = {}) => {
    if (retry) refused = null;
    clearTimeout(timer);
    return (saving = Promise.resolve(saving).then(save));
  };

  window.addEventListener("pagehide", () => {
    isClosing = true;
    const typed = bellroute.page() && typedSettings();
    isClosing = false;
    const body = JSON.stringify({ view: bellroute.view(), ...typed });
    if (typed) navigator.sendBeacon("/_settings", new Blob([body], { type: "application/json" }));
  });

  window.dash_clientside.settings = {
    fill: ({ values }) => bellroute.fillSettings(values),
    changed() {
      clearTimeout(timer);
      timer = setTimeout(bellroute.saveSettings, PAUSE_MS);
    },
  };
})();
