// Mends what the component libraries tell a screen reader wrongly, and offer no setting for.
(() => {
  let timer;

  function mend() {
    timer = null;
    // A menu's state belongs on its button, and not on the box around that.
    for (const box of document.querySelectorAll("div[id$='-target']:not([role])")) {
      const button = box.querySelector("button");
      for (const name of ["aria-haspopup", "aria-expanded"]) {
        if (box.hasAttribute(name)) button?.setAttribute(name, box.getAttribute(name));
        box.removeAttribute(name);
      }
    }
    // Only the open tab's panel exists.
    for (const tab of document.querySelectorAll("[role=tab][aria-controls]"))
      tab.removeAttribute("aria-controls");
    for (const input of document.querySelectorAll("input[type=file]:not([aria-label])"))
      input.ariaLabel = input.parentElement.textContent || "Choose a file";
  }

  const watched = { subtree: true, childList: true, attributeFilter: ["aria-expanded", "aria-controls"] };
  new MutationObserver(() => (timer ??= setTimeout(mend, 200))).observe(document.body, watched);
})();
