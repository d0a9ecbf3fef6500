// The side panel's controls and forms: each sends an edit, or first shows what it would do.
(() => {
  const { bellroute } = window;
  const { element, post } = bellroute;
  const DONE = { remove_student: "The student is removed.", delete_stop: "The stop is deleted." };
  let editing;

  async function edit(change) {
    if (editing) return;
    editing = true;
    document.documentElement.classList.add("saving");
    try {
      const answer = await post("/_edit", "The edit failed.", { view: bellroute.view(), edit: change });
      if (answer?.question)
        return bellroute.askForPoint(answer.question, (point) => edit({ ...change, point }));
      if (!answer?.view) return bellroute.redrawSelection();
      const kept = { ...bellroute.selected(), ...(change.do === "move_stop" && { trip: change.to }) };
      await bellroute.selectIn(answer.view, answer.selection ?? kept);
      if (change.do.endsWith("_student")) bellroute.zoomTo("place");
      if (answer.notice) bellroute.tell(answer.notice, "yellow");
      if (DONE[change.do] && answer.view.scenario) bellroute.tell(`${DONE[change.do]} Ctrl+Z takes that back.`);
      const { district, edition, scenario, revision } = answer.view;
      const opened = { district, edition, scenario, revision, by_edit: true };
      setTimeout(() => window.dash_clientside.set_props("opened", { data: opened }), 80);
    } finally {
      editing = false;
      document.documentElement.classList.remove("saving");
    }
  }

  async function preview(control, change, suggests = false) {
    const asked = { view: bellroute.view(), edit: change, suggests };
    const answer = await post("/_preview", "The effect could not be worked out.", asked);
    if (!answer?.lines || !control.isConnected) return;
    document.getElementById("preview")?.remove();
    const box = Object.assign(element("div", "preview"), { id: "preview", role: "status" });
    box.append(...answer.lines.map(bellroute.drawLine));
    control.parentElement.after(box);
    box.scrollIntoView({ block: answer.lines.length > 1 ? "start" : "nearest" });
  }

  function press(button, control) {
    if (control.preview) preview(button, control.preview, control.suggests);
    else if (control.presses) document.getElementById(control.presses).click();
    else if (control.store) {
      const data = { value: control.data, sent: Date.now() };
      window.dash_clientside.set_props(control.store, { data });
    } else edit(control.edit);
  }

  bellroute.drawControl = (control) => {
    if (!control.options) {
      const button = element("button", "", control.label);
      return Object.assign(button, { onclick: () => press(button, control) });
    }
    const list = element("select", "");
    list.ariaLabel = control.label;
    list.append(...[control, ...control.options].map(({ label }) => element("option", "", label)));
    list.onchange = () => {
      const change = control.options[list.selectedIndex - 1]?.edit;
      if (change) control.previews ? preview(list, change) : edit(change);
    };
    return list;
  };

  function drawField({ name, label, value, options }) {
    const input = Object.assign(element(options ? "select" : "input", ""), { name });
    if (options) input.append(...options.map((own) => new Option(own.label, own.value)));
    else if (typeof value === "boolean") Object.assign(input, { type: "checkbox", checked: value });
    else if (typeof value === "number") Object.assign(input, { type: "number", min: 0, value });
    else Object.assign(input, { type: "text", value, autocomplete: "off" });
    const row = element("label", "");
    row.append(element("span", "", label), input);
    return row;
  }

  bellroute.drawForm = (line) => {
    const form = element("form", "edit-form");
    form.append(...line.fields.map(drawField), element("button", "", line.button));
    form.onsubmit = (event) => {
      event.preventDefault();
      const inputs = [...form.querySelectorAll("[name]")];
      const values = inputs.map((own) => [own.name, own.type === "checkbox" ? own.checked : own.value]);
      edit({ ...line.edit, ...Object.fromEntries(values) });
    };
    return form;
  };

  bellroute.edit = edit;

  document.addEventListener("keydown", (event) => {
    const key = (event.ctrlKey || event.metaKey) && event.key?.toLowerCase();
    const busy = event.target.closest("input, textarea, [role=dialog]");
    if (!["z", "y"].includes(key) || busy || !document.getElementById("other-page").hidden) return;
    event.preventDefault();
    edit({ do: key === "y" || event.shiftKey ? "redo" : "undo" });
  });
})();
