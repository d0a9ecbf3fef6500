// The buttons and keys for undo and redo, and the dialog that lists a scenario's changes.
(() => {
  const { bellroute } = window;
  const { element, button, post } = bellroute;

  // Builds a button that shows only an icon. The icon's name is also the button's id.
  function iconButton(iconName, label, onclick) {
    const icon = element("span", "icon");
    icon.style.maskImage = `url(/assets/icons/${iconName}.svg)`;
    const control = button("", onclick);
    Object.assign(control, { id: iconName, ariaLabel: label, title: label });
    control.append(icon);
    return control;
  }

  // Creates the Undo, Redo and History buttons if they are missing, and sets the tooltips that say
  // what Undo and Redo would do now.
  bellroute.drawHistoryButtons = () => {
    const box = document.getElementById("history-buttons");
    if (!box.children.length) {
      box.append(
        iconButton("undo", "Undo", () => bellroute.undoOrRedo(false)),
        iconButton("redo", "Redo", () => bellroute.undoOrRedo(true)),
        iconButton("history", "History", showHistory),
      );
    }
    for (const action of ["undo", "redo"]) {
      const control = document.getElementById(action);
      const change = bellroute.view().date ? null : bellroute.page()[action];
      control.disabled = !change;
      control.title = change ? `${control.ariaLabel}: ${change.title}` : `Nothing to ${action}`;
    }
  };

  // Formats a database timestamp, which is in UTC, as a local date and time.
  function localTime(timestamp) {
    if (!timestamp) return "";
    const date = new Date(`${timestamp.replace(" ", "T")}Z`);
    return date.toLocaleString("en-US", { dateStyle: "medium", timeStyle: "short" });
  }

  // Builds one row of the history. If there is an earlier version to compare with, the row can be
  // opened, and it fetches the change's effect the first time.
  function drawChange(change, scenario) {
    const canOpen = Boolean(change.earlier_version);
    const heading = element(canOpen ? "summary" : "div", "past-title");
    heading.append(
      element("strong", "", change.title),
      element("time", "", localTime(change.created)),
      element("span", "", change.state === "done" ? change.summary : "Undone"),
    );
    const row = element(canOpen ? "details" : "div", `past ${change.state}`);
    row.append(heading);
    row.ontoggle = async () => {
      row.ontoggle = null;
      const answer = await bellroute.fetchEffect(scenario, change.id);
      if (answer?.lines) row.append(bellroute.drawLines(answer.lines));
    };
    return row;
  }

  // Opens a dialog that lists every change made to the open scenario.
  async function showHistory() {
    const { scenario } = bellroute.view();
    const answer = await post("/_history", "The history could not be shown.", { scenario });
    if (!answer?.history) return;
    const list = element("div", "effect");
    for (const change of answer.history) list.append(drawChange(change, scenario));
    const buttons = element("div", "buttons");
    const dialog = bellroute.openDialog("changes", `History of ${answer.name}`, list, buttons);
    buttons.append(button("Close", () => dialog.remove()));
  }

  // Ctrl+Z undoes, and Ctrl+Y or Ctrl+Shift+Z redoes. The Command key works in place of Ctrl.
  function handleUndoKeys(event) {
    const key = event.key?.toLowerCase();
    const isShortcut = (event.ctrlKey || event.metaKey) && ["z", "y"].includes(key);
    if (!isShortcut || !bellroute.page()?.may_edit) return;
    const typingAreas = "input:read-write, textarea, form.typed, dialog, [role=dialog]";
    if (event.target.closest(typingAreas)) return;
    // On other pages the last action, such as deleting a scenario, may not be in the history.
    const openPage = window.dash_component_api.getLayout("page")?.props.value;
    if (!["plan", "bells"].includes(openPage)) return;
    event.preventDefault();
    bellroute.undoOrRedo(key === "y" || event.shiftKey);
  }

  document.addEventListener("keydown", handleUndoKeys);
})();
