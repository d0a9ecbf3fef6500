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

  const valueProperty = (input) => (input.type === "checkbox" ? "checked" : "value");
  const valuesIn = (form) =>
    Object.fromEntries([...form.querySelectorAll("[name]")].map((input) => [input.name, input[valueProperty(input)]]));
  const typedIn = (form) => Object.entries(valuesIn(form)).filter(([name, value]) => value !== form.drawnValues[name]);

  // Copies what is typed and not yet saved into the forms that have been drawn in their place.
  bellroute.carryTypingOver = (oldForms, panel) => {
    for (const form of panel.querySelectorAll("form")) {
      const old = oldForms.find(({ dataset }) => dataset.subject === form.dataset.subject);
      for (const [name, value] of old ? typedIn(old) : []) {
        const input = form.querySelector(`[name=${name}]`);
        if (input) input[valueProperty(input)] = value;
        form.classList.add("typed");
        form.dataset.token = old.dataset.token; // its request may be waiting to be confirmed
        form.closest("details")?.setAttribute("open", "");
      }
    }
  };

  bellroute.drawForm = (line, version) => {
    const form = element("form", "edit-form");
    form.append(...line.fields.map(drawField), element("button", "", line.button));
    form.drawnValues = valuesIn(form);
    form.dataset.subject = JSON.stringify(line.edit);
    form.dataset.token = bellroute.newToken(); // sending the same fields again is the same request
    form.oninput = () => {
      form.classList.add("typed");
      form.dataset.token = bellroute.newToken();
      bellroute.cancelDrawing();
    };
    form.onsubmit = (event) => {
      event.preventDefault();
      const values = line.sends_only_changes ? Object.fromEntries(typedIn(form)) : valuesIn(form);
      bellroute.edit({ ...line.edit, ...values }, { version, token: form.dataset.token });
    };
    return form;
  };
})();
