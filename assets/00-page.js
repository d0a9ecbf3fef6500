// What the other scripts share. Dash loads assets in the order of their names.
window.dash_clientside = window.dash_clientside || {};
window.bellroute = {
  // Users' text only ever reaches the page as textContent, through here.
  element(tag, className, text = "") {
    return Object.assign(document.createElement(tag), { className, textContent: text });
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
