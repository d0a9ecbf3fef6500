// What the other scripts share. Dash loads assets in the order of their names.
window.dash_clientside = window.dash_clientside || {};
window.bellroute = {
  // Users' text only ever reaches the page as textContent, through here.
  element(tag, className, text = "") {
    return Object.assign(document.createElement(tag), { className, textContent: text });
  },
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
  const typing = event.target.closest("input, [role=dialog], [role=menu]");
  if (event.key !== "Escape" || typing) return;
  const isSelected = Object.keys(window.bellroute.selected()).some((key) => key !== "drawn");
  if (!isSelected) document.documentElement.classList.remove("full-map");
  window.bellroute.select({});
});

// Panels fold by a class on the page's root, which Dash never draws again.
document.addEventListener("click", ({ target }) => {
  const { classList } = document.documentElement;
  const button = target.closest?.("#fold-sidebar, #fold-tabs, #full-map");
  if (button) button.ariaPressed = classList.toggle(button.id);
  else if (target.closest?.("#tabs [role=tab], #enlarge")) classList.remove("fold-tabs");
  else if (target.closest?.("#add-rider")) window.bellroute.select({ adding: true });
  else if (target.dataset?.go) window.bellroute.go(JSON.parse(target.dataset.go));
});
