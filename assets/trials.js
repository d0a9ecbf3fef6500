// Asks for a trial when the planner lets go of a weight's slider, or pauses in changing one.
// Weights that change because a plan was opened ask for nothing.
(() => {
  const PAUSE_MS = { pointer: 30, slider: 150, box: 600 };
  let by, isHeld, hasChanged, timer, warmed, stepsHeard;
  const tell = (id) => window.dash_clientside.set_props(id, { data: Date.now() });
  const isOurs = (event) => event.target.closest?.("#weights");

  // On a slow machine the boxes are some way behind the sliders, and `changed` is still to come.
  const haveCaughtUp = () =>
    [...document.querySelectorAll("#weights [role=slider]")].every(
      (thumb, row) => Number(thumb.getAttribute("aria-valuenow")) === stepsHeard[row],
    );

  function askSoon() {
    clearTimeout(timer);
    if (!hasChanged || isHeld) return;
    timer = setTimeout(() => {
      if (!haveCaughtUp()) return;
      hasChanged = false;
      tell("weights-chosen");
    }, PAUSE_MS[by]);
  }

  function touch(event) {
    if (!isOurs(event)) return void (hasChanged || (by = null));
    isHeld = event.type === "pointerdown";
    by = isHeld ? "pointer" : event.target.matches("input") ? "box" : "slider";
  }

  function letGo() {
    if (!isHeld) return;
    isHeld = false;
    askSoon();
  }

  // The solver takes a second or two to load, which starts as soon as a move is likely.
  function warm(event) {
    const { home } = window.bellroute.page() ?? {};
    if (!isOurs(event) || warmed === home) return;
    warmed = home;
    tell("weights-neared");
  }

  for (const type of ["pointerdown", "keydown", "input"]) document.addEventListener(type, touch, true);
  for (const type of ["pointerup", "pointercancel"]) document.addEventListener(type, letGo, true);
  for (const type of ["pointerover", "focusin"]) document.addEventListener(type, warm, true);

  window.dash_clientside.trials = {
    changed(weights, steps) {
      if (!by) return;
      stepsHeard = weights.map((own, row) => window.dash_clientside.form.nearestStep(steps[row], own));
      hasChanged = true;
      askSoon();
    },
  };
})();
