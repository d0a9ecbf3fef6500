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
  warn(message) {
    const notice = { action: "show", message, color: "red", autoClose: 9000 };
    window.dash_clientside.set_props("notices", { sendNotifications: [notice] });
  },
};

document.addEventListener("keydown", (event) => {
  const typing = event.target.closest("input, [role=dialog], [role=menu]");
  if (event.key === "Escape" && !typing) window.bellroute.select({});
});
