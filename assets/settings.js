// Saves what is typed in the sidebar as the scenario's settings for its next solve, and fills in
// the sidebar when the saved settings change.
(() => {
  const { bellroute } = window;
  const { set, post } = bellroute;
  const TYPING_PAUSE_MS = 600;
  const GROUPS = ["rules", "search", "weight"];
  let timer;
  let saveQueue; // resolves when every save that was asked for so far is finished
  let needsResend; // whether the last save failed because the server was down
  let isPageClosing;
  let refusedRequest; // the last request that changed nothing, which is not worth sending again

  // Returns the text in the box with this id, if it has the focus while the page is closing. Dash
  // learns of a keystroke a moment late, which is too late for a page that is closing.
  function lastMomentText(id) {
    const box = document.activeElement;
    if (!isPageClosing || !box?.matches("input[type=text]:not([readonly])")) return undefined;
    const elementId = JSON.stringify(id, Object.keys(id).sort()); // as Dash writes it in the HTML
    return box.id === elementId ? box.value : undefined;
  }

  // Lists a field for each of these settings. Its `value` comes from `settings`, and `shownValue`
  // from the sidebar. That is undefined if the sidebar has no such field.
  function listFields(settings) {
    const fields = [];
    for (const group of GROUPS) {
      for (const [name, value] of Object.entries(settings[group] ?? {})) {
        const property = typeof value === "boolean" ? "checked" : "value";
        const id = group === "weight" ? { group, name } : { group, name, holds: property };
        const shownValue =
          lastMomentText(id) ?? window.dash_component_api.getLayout(id)?.props[property];
        fields.push({ group, name, value, id, property, shownValue });
      }
    }
    return fields;
  }

  // Fills in the sidebar. Given `earlierSettings`, it fills in only the values that have changed
  // since then, so that typing in other fields is not lost.
  bellroute.fillSettings = (settings, earlierSettings) => {
    for (const { group, name, value, id, property, shownValue } of listFields(settings)) {
      if (shownValue !== value && earlierSettings?.[group][name] !== value) {
        set(id, { [property]: value });
      }
    }
  };

  const isWeight = (field) => field.group === "weight";

  // Returns whether a sidebar field shows something other than its saved value.
  function isEdited({ value, shownValue }) {
    return shownValue !== undefined && `${shownValue ?? ""}` !== `${value}`;
  }

  // Returns the sidebar's values that differ from the saved ones, by section and name, or null if
  // none does. If one of the solver's six weights has changed, all six are included.
  function unsavedSettings() {
    const { settings, may_edit: mayEdit } = bellroute.page();
    if (!mayEdit) return null;
    const canBeSaved = (field) => !isWeight(field) || settings.saves.weight;
    const fields = listFields(settings).filter(canBeSaved);
    const editedFields = fields.filter(isEdited);
    if (!editedFields.length) return null;
    const hasNewWeights = editedFields.some(isWeight);
    const unsaved = { rules: {}, search: {}, weight: {} };
    for (const field of fields) {
      const isIncluded = isWeight(field) ? hasNewWeights : isEdited(field);
      if (isIncluded) unsaved[field.group][field.name] = field.shownValue;
    }
    return unsaved;
  }

  // Sends any unsaved settings, unless the server has already refused those same values.
  async function sendUnsavedSettings() {
    if (!bellroute.page()) return;
    const unsaved = unsavedSettings();
    const versionBefore = bellroute.page().newest;
    const request = JSON.stringify([versionBefore, unsaved]);
    if (!unsaved || request === refusedRequest) return;
    await bellroute.exclusively(async () => {
      const body = { view: bellroute.view(), ...unsaved };
      const answer = await post("/_settings", "The settings could not be saved.", body);
      const opensDraft = Boolean(body.view.date && answer && !answer.refusal);
      const isServerUp = await bellroute.refresh({ keepsForm: true, opensDraft });
      if (opensDraft) bellroute.tell("Settings go into the draft, which is now open.");
      needsResend = !answer && !isServerUp;
      const wasRefused = answer && bellroute.page().newest === versionBefore;
      refusedRequest = wasRefused ? request : null;
    });
  }

  // Sends what was typed while the server was down. It is called after each successful poll.
  bellroute.resendSettings = () => {
    if (needsResend) bellroute.saveSettings();
    needsResend = false;
  };

  // Resolves once everything typed so far is saved. With `retry`, it also resends refused values.
  bellroute.saveSettings = ({ retry } = {}) => {
    if (retry) refusedRequest = null;
    clearTimeout(timer);
    saveQueue = Promise.resolve(saveQueue).then(sendUnsavedSettings);
    return saveQueue;
  };

  // Sends any unsaved settings in a request that the browser delivers even after the page closes.
  function saveOnClose() {
    if (!bellroute.page()) return;
    isPageClosing = true;
    const unsaved = unsavedSettings();
    isPageClosing = false;
    if (!unsaved) return;
    const body = JSON.stringify({ view: bellroute.view(), ...unsaved });
    const headers = { "Content-Type": "application/json" };
    fetch("/_settings", { method: "POST", headers, body, keepalive: true }).catch(() => null);
  }

  window.addEventListener("pagehide", saveOnClose);

  window.dash_clientside.settings = {
    // Fills in the sidebar's settings with the values that a Dash callback sent.
    fill: ({ values }) => bellroute.fillSettings(values),

    // Saves the settings once the planner pauses in typing.
    changed() {
      clearTimeout(timer);
      timer = setTimeout(bellroute.saveSettings, TYPING_PAUSE_MS);
    },
  };
})();
