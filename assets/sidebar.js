// Opens and closes the sidebar's list of broken rules and warnings, and helps its folded sections.
(() => {
  const isListOpen = () => document.getElementById("findings")?.hidden === false;

  // Opens the list of broken rules and warnings at its first page, unfolding the sidebar, or closes
  // it. The focus follows.
  function setListOpen(isOpen) {
    if (isOpen) {
      document.documentElement.classList.remove("fold-sidebar");
      document.getElementById("fold-sidebar").ariaPressed = false;
      window.bellroute.set("findings-page", { value: 1 });
    }
    // Only an element that is showing can take the focus, and Dash would show it a moment later.
    document.getElementById("findings").hidden = !isOpen;
    window.bellroute.set("findings", { hidden: !isOpen });
    document.getElementById(isOpen ? "findings" : "findings-count").focus();
  }

  document.addEventListener("click", ({ target }) => {
    if (target.closest?.("#findings-count")) setListOpen(!isListOpen());
    else if (target.closest?.("#broken-rules, #see-new-stops")) setListOpen(true);
    else if (target.closest?.("#close-findings")) setListOpen(false);
  });

  document.addEventListener("keydown", ({ key, target }) => {
    if (key === "Escape" && target.closest?.("#findings")) setListOpen(false);
  });

  // Scrolls a sidebar section into view when it is opened, since it may be near the bottom.
  function revealOpenedSection({ target: section }) {
    if (section.open && section.matches(".steps details")) {
      section.scrollIntoView({ block: "nearest" });
    }
  }

  document.addEventListener("toggle", revealOpenedSection, { capture: true });

  window.dash_clientside.sidebar = {
    // Returns the solver's six weights as one line, such as "α 200 : 10 : 1 · γ 10,000 : 1,250 :
    // 1".
    summarizeWeights(weights) {
      const texts = weights.map((weight) => weight?.toLocaleString("en-US") || "?");
      return `α ${texts.slice(0, 3).join(" : ")} · γ ${texts.slice(3).join(" : ")}`;
    },
  };
})();
