// Steps through the slides, by keys, a presenter's clicker or the buttons.
(() => {
  const byId = (id) => document.getElementById(id);
  const slides = [...document.querySelectorAll("section")];
  let shown = -1;

  function show(wanted) {
    const number = Math.max(0, Math.min(slides.length - 1, wanted));
    if (number === shown) return;
    shown = number;
    slides.forEach((slide, own) => (slide.hidden = own !== shown));
    byId("position").textContent = `${shown + 1} of ${slides.length}`;
    byId("previous").disabled = shown === 0;
    byId("next").disabled = shown === slides.length - 1;
    if (slides[shown].id === "playback") playback.play();
    else playback.pause();
  }

  function fullScreen() {
    if (document.fullscreenElement) document.exitFullscreen();
    else document.documentElement.requestFullscreen();
  }

  const [next, previous] = [() => show(shown + 1), () => show(shown - 1)];
  const KEYS = {
    ArrowRight: next,
    ArrowDown: next,
    PageDown: next,
    ArrowLeft: previous,
    ArrowUp: previous,
    PageUp: previous,
    Home: () => show(0),
    End: () => show(Infinity),
    " ": () => (slides[shown].id === "playback" ? playback.toggle() : next()),
    f: fullScreen,
  };
  addEventListener("keydown", (event) => {
    const pressesButton = event.key === " " && event.target.matches?.("button");
    if (!KEYS[event.key] || event.ctrlKey || event.metaKey || event.altKey || pressesButton) return;
    event.preventDefault();
    KEYS[event.key]();
  });
  // A clicked button lets go of the keyboard, or the space bar would press it again.
  addEventListener("click", (event) => event.detail && event.target.closest("button")?.blur());
  byId("next").addEventListener("click", next);
  byId("previous").addEventListener("click", previous);
  byId("full-screen").addEventListener("click", fullScreen);
  show(0);
})();
