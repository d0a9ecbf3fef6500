// What the other scripts share. Dash loads assets in the order of their names.
window.dash_clientside = window.dash_clientside || {};
window.bellroute = {
  // Users' text only ever reaches the page as textContent, through here.
  element(tag, className, text = "") {
    return Object.assign(document.createElement(tag), { className, textContent: text });
  },
};

document.addEventListener("keydown", (event) => {
  const typing = event.target.closest("input, [role=dialog], [role=menu]");
  if (event.key === "Escape" && !typing) window.bellroute.select({});
});
