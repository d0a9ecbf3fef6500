// Corrects screen reader attributes that the component libraries get wrong and have no setting for.
(() => {
  const DELAY_MS = 200;
  let timer;

  // A menu's state belongs on its button, not on the box around the button.
  function moveMenuStateToButtons() {
    for (const box of document.querySelectorAll("div[id$='-target']:not([role])")) {
      const button = box.querySelector("button");
      for (const name of ["aria-haspopup", "aria-expanded"]) {
        if (box.hasAttribute(name)) button?.setAttribute(name, box.getAttribute(name));
        box.removeAttribute(name);
      }
    }
  }

  // Only the open tab's panel exists, so a tab must not point to a panel of its own.
  function unlinkTabsFromPanels() {
    for (const tab of document.querySelectorAll("[role=tab][aria-controls]")) {
      tab.removeAttribute("aria-controls");
    }
  }

  function labelFileInputs() {
    for (const input of document.querySelectorAll("input[type=file]:not([aria-label])")) {
      input.ariaLabel = input.parentElement.textContent || "Choose a file";
    }
  }

  function correctAttributes() {
    timer = null;
    moveMenuStateToButtons();
    unlinkTabsFromPanels();
    labelFileInputs();
  }

  const observer = new MutationObserver(() => {
    timer ??= setTimeout(correctAttributes, DELAY_MS);
  });
  observer.observe(document.body, {
    subtree: true,
    childList: true,
    attributeFilter: ["aria-expanded", "aria-controls"],
  });
})();
