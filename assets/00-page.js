// What the other scripts share. Dash loads assets in the order of their names.
window.dash_clientside = window.dash_clientside || {};
window.bellroute = {
  // Users' text only ever reaches the page as textContent, through here.
  element(tag, className, text = "") {
    return Object.assign(document.createElement(tag), { className, textContent: text });
  },
  button(label, onclick, className = "") {
    return Object.assign(window.bellroute.element("button", className, label), { onclick });
  },
  // Opens a modal dialog, in place of any that has this id. Closing it takes it out of the page.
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
  set: (id, properties) => window.dash_clientside.set_props(id, properties),
  isSame: (one, other) => JSON.stringify(one) === JSON.stringify(other),
  // Names one request, so that the server carries it out once however often it arrives.
  newToken: () => crypto.getRandomValues(new Uint32Array(4)).join("-"),
  // Resolves to the server's answer. If there is none, it tells the planner and resolves to null.
  async fetchOrWarn(url, failure, options) {
    const response = await fetch(url, options).catch(() => null);
    const answer = response?.ok && (await response.json().catch(() => null));
    if (answer) return answer;
    // What was asked for is no longer in the workspace, and the page is about to show what is.
    if (response?.status === 404) return null;
    const cause = response
      ? "The terminal has the details."
      : "Bellroute does not answer. If it has been ended, start it again.";
    window.bellroute.warn(`${failure} ${cause}`);
    return null;
  },
  // The same, for a question that is sent as JSON. A refusal is told to the planner too.
  async post(url, failure, asked) {
    const headers = { "Content-Type": "application/json" };
    const options = { method: "POST", headers, body: JSON.stringify(asked) };
    const answer = await window.bellroute.fetchOrWarn(url, failure, options);
    if (answer?.refusal) window.bellroute.warn(answer.refusal);
    return answer;
  },
  warn: (message) => window.bellroute.tell(message, "red"),
  tell(message, color = "blue") {
    const notice = { action: "show", message, color, autoClose: 9000 };
    window.dash_clientside.set_props("notices", { sendNotifications: [notice] });
  },
};

document.addEventListener("keydown", (event) => {
  const typing = event.target.closest("input, dialog, [role=dialog], [role=menu]");
  if (event.key !== "Escape" || typing) return;
  const isSelected = Object.keys(window.bellroute.selected()).length > 0;
  window.bellroute.closeResult();
  if (!isSelected) document.documentElement.classList.remove("full-map");
  window.bellroute.select({});
});

// Escape closes only the top dialog. Mantine's dialogs below it listen on the window.
window.addEventListener(
  "keydown",
  (event) => event.key === "Escape" && document.querySelector("dialog[open]") && event.stopImmediatePropagation(),
  { capture: true },
);

// Panels fold by a class on the page's root, which Dash never draws again.
document.addEventListener("click", ({ target }) => {
  const { classList } = document.documentElement;
  const button = target.closest?.("#fold-sidebar, #fold-tabs, #full-map");
  if (button) button.ariaPressed = classList.toggle(button.id);
  else if (target.closest?.("#tabs [role=tab], #enlarge")) classList.remove("fold-tabs");
  else if (target.closest?.("#add-rider")) window.bellroute.select({ adding: true });
  else if (target.dataset) actOn(target.dataset);
});

// A link that Dash has drawn may hold a target to go to, an edit to make, or a control to press.
async function actOn({ go, edit, press }) {
  const { bellroute } = window;
  const version = bellroute.view()?.version;
  if (go) await bellroute.go(JSON.parse(go));
  if (edit) bellroute.edit(JSON.parse(edit), { version });
  if (press) bellroute.press(JSON.parse(press), version);
}

// A double click on a worded button counts once, even if another button has come under the pointer.
(() => {
  const DOUBLE_CLICK_MS = 500;
  let last = {};
  const ignoreSecondClick = (event) => {
    const label = event.target.closest?.("button:not([role=tab], [aria-expanded])")?.textContent;
    if (!label || !event.isTrusted) return;
    const isRepeat = label === last.label && event.timeStamp - last.time < DOUBLE_CLICK_MS;
    last = { label, time: event.timeStamp };
    if (event.detail < 2 && !isRepeat) return;
    event.preventDefault();
    event.stopImmediatePropagation();
  };
  window.addEventListener("click", ignoreSecondClick, { capture: true });
})();
