// The buttons and keys for undo and redo, and the dialog that says what was done and by whom.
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

  // Builds the text that says who did something, and when.
  const stamp = ({ author, created }) =>
    element("span", "stamp", [author, localTime(created)].filter(Boolean).join(" · "));

  // Says what a change did, and who undid or redid it.
  function summaryOf({ state, summary, marked_by: markedBy }) {
    if (state !== "done") return markedBy ? `Undone by ${markedBy}` : "Undone";
    return markedBy ? `${summary} Redone by ${markedBy}.` : summary;
  }

  // Builds one row of the history. If there is an earlier version to compare with, the row can be
  // opened, and it fetches the change's effect the first time.
  function drawChange(change, scenario) {
    const canOpen = Boolean(change.earlier_version);
    const heading = element(canOpen ? "summary" : "div", "past-title");
    heading.append(
      element("strong", "", change.title),
      stamp(change),
      element("span", "", summaryOf(change)),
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

  // Builds the rows for what was done to a district, or says that nothing was.
  function drawDeeds(deeds, emptyText) {
    if (!deeds.length) return [element("p", "help", emptyText)];
    return deeds.map((deed) => {
      const row = element("div", "past done past-title");
      row.append(element("strong", "", deed.title), stamp(deed));
      return row;
    });
  }

  // Builds a button for each list of rows, by its label, and shows the first list in `box`.
  function drawListChooser(lists, box) {
    const chooser = element("div", "history-lists");
    for (const [label, draw] of Object.entries(lists)) {
      const control = button(label, () => {
        for (const other of chooser.children) other.ariaPressed = other === control;
        box.replaceChildren(...draw());
      });
      chooser.append(control);
    }
    chooser.firstChild.onclick();
    return chooser;
  }

  // Opens a dialog that lists the open scenario's changes, and what was done to its district.
  async function showHistory() {
    const { scenario } = bellroute.view();
    const answer = await post("/_history", "The history could not be shown.", { scenario });
    if (!answer?.history) return;
    const list = Object.assign(element("div", "effect"), { tabIndex: 0 });
    const lists = {
      "This scenario": () => answer.history.map((change) => drawChange(change, scenario)),
      "The district": () => drawDeeds(answer.activity, "Nothing has been issued or covered yet."),
      "Student exports": () => drawDeeds(answer.exports, "No one has exported students."),
    };
    const chooser = drawListChooser(lists, list);
    const title = `History of ${answer.name}`;
    const buttons = element("div", "buttons");
    const dialog = bellroute.openDialog("changes", title, chooser, list, buttons);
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
