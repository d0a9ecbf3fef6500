// The slides are a page of their own, in a frame. This hands it the screen, the arrow keys and
// any better bound.
window.dash_clientside.present = {
  fullScreen(clicks) {
    const slides = clicks && document.getElementById("slides");
    if (slides) slides.requestFullscreen().then(() => slides.contentWindow.focus());
  },
  // Only the sentence changes: loading the slides again would lose the presenter's place.
  async tellBound() {
    const page = document.getElementById("slides")?.contentDocument;
    const sentence = page?.getElementById("fewest");
    if (!sentence) return;
    const response = await fetch(`/_slides/fewest${page.location.search}`).catch(() => null);
    if (response?.ok) sentence.textContent = await response.text();
  },
};

// The bound may have risen while the slides were being made.
document.addEventListener(
  "load",
  ({ target }) => target.id === "slides" && window.dash_clientside.present.tellBound(),
  { capture: true },
);

document.addEventListener(
  "keydown",
  (event) => {
    const slides = document.getElementById("slides");
    const busy = event.target.closest(
      "input:not([readonly], [type=checkbox]), [role=dialog], [role=menu], [role=slider]",
    );
    // Someone who reached the page links by keyboard needs the arrows to move between them.
    const choosing = event.target.closest("[role=tab]")?.dataset.clicked === "no";
    if (!slides || busy || choosing || event.altKey) return;
    if (!["ArrowLeft", "ArrowRight"].includes(event.key)) return;
    event.preventDefault();
    event.stopPropagation();
    slides.contentWindow.dispatchEvent(new KeyboardEvent("keydown", { key: event.key }));
  },
  { capture: true },
);

document.addEventListener("focusin", ({ target }) => {
  if (target.role === "tab")
    target.dataset.clicked = target.matches(":focus-visible") ? "no" : "yes";
});
