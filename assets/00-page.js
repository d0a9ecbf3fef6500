// Helpers that the other scripts share, and the keys and clicks that work on the whole page.
// Dash loads assets in the order of their names, so this file comes first.
window.dash_clientside = window.dash_clientside || {};
window.bellroute = {
  // Creates an element. Users' text reaches the page only through here, and never as HTML.
  element(tag, className, text = "") {
    return Object.assign(document.createElement(tag), { className, textContent: text });
  },

  // Creates a button that calls `onclick`.
  button(label, onclick, className = "") {
    return Object.assign(window.bellroute.element("button", className, label), { onclick });
  },

  // Opens a modal dialog, replacing any that has this id. Closing it removes it from the page.
  openDialog(id, title, ...contents) {
    const { element } = window.bellroute;
    document.getElementById(id)?.remove();
    const dialog = Object.assign(element("dialog", "own-dialog"), { id, ariaLabel: title });
    const heading = Object.assign(element("h2", "", title), { tabIndex: -1, autofocus: true });
    dialog.append(heading, ...contents);
    dialog.onclose = () => dialog.remove();
    dialog.onwheel = (event) => event.stopPropagation(); // a dialog below it would block scrolling
    document.body.append(dialog);
    dialog.showModal();
    return dialog;
  },

  // Sets properties of the Dash component with this id.
  set: (id, properties) => window.dash_clientside.set_props(id, properties),

  // Returns whether two values have the same JSON.
  isSame: (first, second) => JSON.stringify(first) === JSON.stringify(second),

  // Returns a random id for a request, so that the server carries it out once even if it is resent.
  newToken: () => crypto.getRandomValues(new Uint32Array(4)).join("-"),

  // Fetches JSON. If that fails, it shows `failureMessage` with the cause, and resolves to null.
  async fetchOrWarn(url, failureMessage, options) {
    const response = await fetch(url, options).catch(() => null);
    if (response?.ok) {
      const answer = await response.json().catch(() => null);
      if (answer) return answer;
    }
    // A 404 needs no warning: the item has left the workspace, and the page is about to catch up.
    if (response?.status === 404) return null;
    const cause = response
      ? "See the terminal window where Bellroute is running for details."
      : "Bellroute is not responding. If it was closed, start it again.";
    window.bellroute.warn(`${failureMessage} ${cause}`);
    return null;
  },

  // Posts `body` as JSON through `fetchOrWarn`. If the server refuses, it shows the reason.
  async post(url, failureMessage, body) {
    const headers = { "Content-Type": "application/json" };
    const options = { method: "POST", headers, body: JSON.stringify(body) };
    const answer = await window.bellroute.fetchOrWarn(url, failureMessage, options);
    if (answer?.refusal) window.bellroute.warn(answer.refusal);
    return answer;
  },

  // Shows a red notification for a few seconds.
  warn: (message) => window.bellroute.tell(message, "red"),

  // Shows a notification for a few seconds.
  tell(message, color = "blue") {
    const notice = { action: "show", message, color, autoClose: 9000 };
    window.dash_clientside.set_props("notices", { sendNotifications: [notice] });
  },
};

(() => {
  const { bellroute } = window;
  const DOUBLE_CLICK_MS = 500;
  let lastClick = {};

  // Makes Escape close the card that describes the last edit, and clear the selected trip, stop or
  // student. With nothing selected, it also shrinks a map that fills the page.
  function clearOnEscape(event) {
    const fieldsAndPopups = "input, textarea, dialog, [role=dialog], [role=menu], #findings";
    const isInFieldOrPopup = event.target.closest(fieldsAndPopups);
    if (event.key !== "Escape" || isInFieldOrPopup) return;
    const hasSelection = Object.keys(bellroute.selected()).length > 0;
    bellroute.closeResult();
    if (!hasSelection) document.documentElement.classList.remove("full-map");
    bellroute.select({});
  }

  // Makes Escape close only the top dialog. Mantine's dialogs below it listen on the window.
  function keepEscapeFromLowerDialogs(event) {
    if (event.key === "Escape" && document.querySelector("dialog[open]")) {
      event.stopImmediatePropagation();
    }
  }

  // Handles the buttons that need no Dash callback. Panels fold by a class on the page's root,
  // because Dash never redraws that element.
  function handleClick({ target }) {
    const { classList } = document.documentElement;
    const foldButton = target.closest?.("#fold-sidebar, #fold-tabs, #full-map");
    if (foldButton) foldButton.ariaPressed = classList.toggle(foldButton.id);
    else if (target.closest?.("#tabs [role=tab], #enlarge")) classList.remove("fold-tabs");
    else if (target.closest?.("#add-rider")) bellroute.select({ adding: true });
    else if (target.dataset) runLinkActions(target.dataset);
  }

  // Carries out the actions in the data attributes of a clicked link. Each is JSON: something to
  // show (`go`), an edit to send to the server, or the description of a button to `press`.
  async function runLinkActions({ go, edit, press }) {
    const version = bellroute.view()?.version;
    if (go) await bellroute.go(JSON.parse(go));
    if (edit) bellroute.edit(JSON.parse(edit), { version });
    if (press) bellroute.press(JSON.parse(press), version);
  }

  // Makes a double click on a text button count once, even if a different button has appeared
  // under the pointer between the two clicks.
  function ignoreSecondClick(event) {
    const label = event.target.closest?.("button:not([role=tab], [aria-expanded])")?.textContent;
    if (!label || !event.isTrusted) return;
    const repeatsLastClick =
      label === lastClick.label && event.timeStamp - lastClick.time < DOUBLE_CLICK_MS;
    lastClick = { label, time: event.timeStamp };
    if (event.detail < 2 && !repeatsLastClick) return;
    event.preventDefault();
    event.stopImmediatePropagation();
  }

  document.addEventListener("keydown", clearOnEscape);
  window.addEventListener("keydown", keepEscapeFromLowerDialogs, { capture: true });
  document.addEventListener("click", handleClick);
  window.addEventListener("click", ignoreSecondClick, { capture: true });
  // Two clicks with typing between them are not a double click.
  document.addEventListener("input", () => (lastClick = {}));
})();
