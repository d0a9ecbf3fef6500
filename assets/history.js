// The buttons and keys for undo and redo, and the list of a scenario's changes.
(() => {
  const { bellroute } = window;
  const { element, button, post } = bellroute;

  function iconButton(icon, label, onclick) {
    const picture = element("span", "icon");
    picture.style.maskImage = `url(/assets/icons/${icon}.svg)`;
    const control = Object.assign(button("", onclick), { id: icon, ariaLabel: label, title: label });
    control.append(picture);
    return control;
  }

  bellroute.drawHistoryButtons = () => {
    const box = document.getElementById("history-buttons");
    if (!box.children.length)
      box.append(
        iconButton("undo", "Undo", () => bellroute.step(false)),
        iconButton("redo", "Redo", () => bellroute.step(true)),
        iconButton("history", "History", showHistory),
      );
    for (const name of ["undo", "redo"]) {
      const [control, step] = [document.getElementById(name), bellroute.page()[name]];
      control.disabled = !step;
      control.title = step ? `${control.ariaLabel}: ${step.title}` : `Nothing to ${name}`;
    }
  };

  function drawChange({ id, title, summary, state, created, earlier_version: earlier }, scenario) {
    const format = { dateStyle: "medium", timeStyle: "short" };
    const when = created ? new Date(`${created.replace(" ", "T")}Z`).toLocaleString("en-US", format) : "";
    const heading = element(earlier ? "summary" : "div", "past-title");
    heading.append(element("strong", "", title), element("time", "", when));
    heading.append(element("span", "", state === "done" ? summary : "Undone"));
    const row = element(earlier ? "details" : "div", `past ${state}`);
    row.append(heading);
    row.ontoggle = async () => {
      row.ontoggle = null;
      const answer = await post("/_effect", "The effect could not be worked out.", { scenario, line: id });
      if (answer?.lines) row.append(bellroute.drawLines(answer.lines));
    };
    return row;
  }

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

  document.addEventListener("keydown", (event) => {
    const key = (event.ctrlKey || event.metaKey) && event.key?.toLowerCase();
    const isTyping = event.target.closest("input:read-write, textarea, form.typed, dialog, [role=dialog]");
    // On the other pages, the last thing done may not be in the history, as a deleted scenario is not.
    const showsEdits = ["plan", "bells"].includes(window.dash_component_api.getLayout("page")?.props.value);
    if (!["z", "y"].includes(key) || isTyping || !showsEdits) return;
    event.preventDefault();
    bellroute.step(key === "y" || event.shiftKey);
  });
})();
