// Corrects screen reader attributes that the component libraries get wrong and have no setting for.
(() => {
  const DELAY_MS = 200;
  let timer;

  // Moves each menu's ARIA state from the box around its button to the button, where it belongs.
  function moveMenuStateToButtons() {
    for (const box of document.querySelectorAll("div[id$='-target']:not([role])")) {
      const button = box.querySelector("button");
      for (const name of ["aria-haspopup", "aria-expanded"]) {
        if (box.hasAttribute(name)) button?.setAttribute(name, box.getAttribute(name));
        box.removeAttribute(name);
      }
    }
  }

  // Removes `aria-controls` from every tab, because only the open tab's panel exists.
  function unlinkTabsFromPanels() {
    for (const tab of document.querySelectorAll("[role=tab][aria-controls]")) {
      tab.removeAttribute("aria-controls");
    }
  }

  // Gives each file input a label for screen readers, if it has none.
  function labelFileInputs() {
    for (const input of document.querySelectorAll("input[type=file]:not([aria-label])")) {
      input.ariaLabel = input.parentElement.textContent || "Choose a file";
    }
  }

  // Corrects the screen reader attributes of the page's menus, tabs and file inputs.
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
