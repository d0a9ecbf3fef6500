// Keeps each slider and its number box at the same value. See dashboard/panels/sliders.py.
(() => {
  // Returns the index of the slider step that is nearest to the value. The first step is zero, and
  // the others are compared by their ratio to the value.
  function nearestStep(steps, value) {
    if (!(value > 0)) return 0; // also for an empty box, or text that is not a number
    const distances = steps.map((step) => Math.abs(Math.log(step / value)));
    return distances.indexOf(Math.min(...distances));
  }

  // Tells Dash what has been typed in a slider's number box.
  function sendTypedValue({ target: box }) {
    if (!box.matches?.(".weight input[type=text]")) return;
    const isPlainNumber = String(Number(box.value)) === box.value; // "0." must stay as it is typed
    const value = isPlainNumber ? Number(box.value) : box.value;
    window.dash_clientside.set_props(JSON.parse(box.id), { value });
  }

  document.addEventListener("input", sendTypedValue);
  document.addEventListener("keyup", (event) => {
    if (/^Arrow(Up|Down)/.test(event.key)) sendTypedValue(event);
  });

  window.dash_clientside.form = {
    nearestStep,

    // Returns [the slider's step index, the box's value], updating the one that was not changed.
    keepInStep(stepIndex, value, steps) {
      const { callback_context: context, no_update: noUpdate } = window.dash_clientside;
      if (stepIndex === nearestStep(steps, value)) return [noUpdate, noUpdate];
      const sliderMoved =
        context.triggered_id?.group.endsWith("slider") && Number.isInteger(stepIndex);
      return sliderMoved ? [noUpdate, steps[stepIndex]] : [nearestStep(steps, value), noUpdate];
    },
  };
})();
