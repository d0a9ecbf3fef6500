// Steps through the slides with the keyboard, a presenter's clicker or the buttons.
(() => {
  const byId = (id) => document.getElementById(id);
  const slides = [...document.querySelectorAll("section")];
  let shownIndex = -1;

  const isOnPlaybackSlide = () => slides[shownIndex].id === "playback";

  // Show the slide at this index, or the first or last slide if the index is out of range.
  function showSlide(wantedIndex) {
    const newIndex = Math.max(0, Math.min(slides.length - 1, wantedIndex));
    if (newIndex === shownIndex) return;
    shownIndex = newIndex;
    for (const [index, slide] of slides.entries()) slide.hidden = index !== shownIndex;
    byId("position").textContent = `${shownIndex + 1} of ${slides.length}`;
    byId("previous").disabled = shownIndex === 0;
    byId("next").disabled = shownIndex === slides.length - 1;
    if (isOnPlaybackSlide()) playback.play();
    else playback.pause();
  }

  function toggleFullScreen() {
    if (document.fullscreenElement) document.exitFullscreen();
    else document.documentElement.requestFullscreen();
  }

  const showNext = () => showSlide(shownIndex + 1);
  const showPrevious = () => showSlide(shownIndex - 1);
  const KEY_ACTIONS = {
    ArrowRight: showNext,
    ArrowDown: showNext,
    PageDown: showNext,
    ArrowLeft: showPrevious,
    ArrowUp: showPrevious,
    PageUp: showPrevious,
    Home: () => showSlide(0),
    End: () => showSlide(Infinity),
    " ": () => (isOnPlaybackSlide() ? playback.toggle() : showNext()),
    f: toggleFullScreen,
  };
  addEventListener("keydown", (event) => {
    const action = KEY_ACTIONS[event.key];
    const hasModifier = event.ctrlKey || event.metaKey || event.altKey;
    const pressesButton = event.key === " " && event.target.matches?.("button");
    if (!action || hasModifier || pressesButton) return;
    event.preventDefault();
    action();
  });
  // A clicked button gives up the focus, or else the space bar would press it again.
  addEventListener("click", (event) => {
    const isFromPointer = event.detail > 0;
    if (isFromPointer) event.target.closest("button")?.blur();
  });
  byId("next").addEventListener("click", showNext);
  byId("previous").addEventListener("click", showPrevious);
  byId("full-screen").addEventListener("click", toggleFullScreen);
  showSlide(0);
})();
