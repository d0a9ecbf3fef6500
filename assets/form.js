// A slider's steps: zero, then ten to a decade from 0.1, which include all of the paper's values.
(() => {
  const DECADE = [1, 1.25, 1.6, 2, 2.5, 3, 4, 5, 6, 8];
  const STEPS = [0];
  for (let step = 0; step <= 60; step++) {
    STEPS.push(Number(`${DECADE[step % 10]}e${Math.floor(step / 10) - 1}`));
  }

  function nearestStep(weight) {
    if (!(weight > 0)) return 0;
    const gaps = STEPS.map((value) => Math.abs(Math.log(value / weight)));
    return gaps.indexOf(Math.min(...gaps));
  }

  window.dash_clientside.form = {
    fill({ values }) {
      for (const {
        id,
        property,
        value,
      } of window.dash_clientside.callback_context.states_list.flat()) {
        const wanted = values[id.group]?.[id.name];
        if (wanted !== undefined && wanted !== value) {
          window.dash_clientside.set_props(id, { [property]: wanted });
        }
      }
    },

    keepInStep(step, weight) {
      const { callback_context: context, no_update: unchanged } = window.dash_clientside;
      if (step === nearestStep(weight)) return [unchanged, unchanged];
      const dragged = context.triggered_id?.group === "slider" && Number.isInteger(step);
      return dragged ? [unchanged, STEPS[step]] : [nearestStep(weight), unchanged];
    },
  };
})();
