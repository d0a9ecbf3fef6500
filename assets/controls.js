// The side panel's controls and forms. Each sends an edit, or first shows what it would do.
(() => {
  const { bellroute } = window;
  const { element, button, post } = bellroute;

  async function preview(control, edit, version, suggests = false) {
    const asked = { view: bellroute.view(), version, token: bellroute.newToken(), edit, suggests };
    const answer = await post("/_preview", "The effect could not be worked out.", asked);
    if (!answer?.lines || !control.isConnected) return;
    document.getElementById("preview")?.remove();
    const box = Object.assign(element("div", "preview effect"), { id: "preview", role: "status" });
    box.append(...answer.lines.map((line) => bellroute.drawLine(line, version)));
    control.parentElement.after(box);
    box.scrollIntoView({ block: answer.lines.length > 1 ? "start" : "nearest" });
  }

  bellroute.press = (control, version, pressed) => {
    if (control.preview) preview(pressed, control.preview, version, control.suggests);
    else if (control.presses) document.getElementById(control.presses).click();
    else if (control.store) bellroute.set(control.store, { data: { value: control.data, sent: Date.now() } });
    else bellroute.edit(control.edit, { version, ...control.seen });
  };

  bellroute.drawControl = (control, version) => {
    if (!control.options) return button(control.label, ({ target }) => bellroute.press(control, version, target));
    const list = element("select", "");
    list.ariaLabel = control.label;
    list.append(...[control, ...control.options].map(({ label }) => element("option", "", label)));
    list.onchange = () => {
      const edit = control.options[list.selectedIndex - 1]?.edit;
      if (edit) control.previews ? preview(list, edit, version) : bellroute.edit(edit, { version });
    };
    return list;
  };

  function drawField({ name, label, value, options }) {
    const input = Object.assign(element(options ? "select" : "input", ""), { name });
    if (options) input.append(...options.map((option) => new Option(option.label, option.value)));
    else if (typeof value === "boolean") Object.assign(input, { type: "checkbox", checked: value });
    else if (typeof value === "number") Object.assign(input, { type: "number", min: 0, value });
    else Object.assign(input, { type: "text", value, autocomplete: "off" });
    const row = element("label", "");
    row.append(element("span", "", label), input);
    return row;
  }

  bellroute.drawForm = (line, version) => {
    const form = element("form", "edit-form");
    form.append(...line.fields.map(drawField), element("button", "", line.button));
    let token = bellroute.newToken(); // sending the same fields again is the same request
    form.oninput = () => {
      form.classList.add("typed");
      token = bellroute.newToken();
      bellroute.cancelDrawing();
    };
    form.onsubmit = (event) => {
      event.preventDefault();
      const inputs = [...form.querySelectorAll("[name]")];
      const values = inputs.map((input) => [input.name, input.type === "checkbox" ? input.checked : input.value]);
      bellroute.edit({ ...line.edit, ...Object.fromEntries(values) }, { version, token });
    };
    return form;
  };
})();
