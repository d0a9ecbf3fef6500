// Keeps each slider in step with its number box.
(() => {
  // The steps begin with zero. The others are compared by their ratio to the value.
  function nearestStep(steps, value) {
    if (!(value > 0)) return 0;
    const gaps = steps.map((step) => Math.abs(Math.log(step / value)));
    return gaps.indexOf(Math.min(...gaps));
  }

  function sendTyped({ target: box }) {
    if (!box.matches?.(".weight input[type=text]")) return;
    const isPlain = String(Number(box.value)) === box.value; // "0." must stay as it is typed
    const value = isPlain ? Number(box.value) : box.value;
    window.dash_clientside.set_props(JSON.parse(box.id), { value });
  }

  document.addEventListener("input", sendTyped);
  document.addEventListener("keyup", (event) => /^Arrow(Up|Down)/.test(event.key) && sendTyped(event));

  window.dash_clientside.form = {
    nearestStep,

    keepInStep(step, value, steps) {
      const { callback_context: context, no_update: unchanged } = window.dash_clientside;
      if (step === nearestStep(steps, value)) return [unchanged, unchanged];
      const dragged = context.triggered_id?.group.endsWith("slider") && Number.isInteger(step);
      return dragged ? [unchanged, steps[step]] : [nearestStep(steps, value), unchanged];
    },
  };
})();
