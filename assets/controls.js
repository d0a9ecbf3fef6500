// Draws the side panel's buttons, menus and forms from the server's descriptions of them. Each
// sends an edit, or first previews it. `version` is always the version that it was drawn for.
(() => {
  const { bellroute } = window;
  const { element, button, post } = bellroute;

  // Shows what an edit would do to this version of the scenario, below the control that asked. With
  // `suggests`, the server describes the best few ways to move the same stop or trip instead.
  async function showPreview(controlElement, edit, version, suggests = false) {
    const token = bellroute.newToken();
    const request = { view: bellroute.view(), version, token, edit, suggests };
    const answer = await post("/_preview", "That change could not be previewed.", request);
    if (!answer?.lines || !controlElement.isConnected) return;
    document.getElementById("preview")?.remove();
    const box = Object.assign(element("div", "preview effect"), { id: "preview", role: "status" });
    box.append(...answer.lines.map((line) => bellroute.drawLine(line, version)));
    controlElement.parentElement.after(box);
    box.scrollIntoView({ block: answer.lines.length > 1 ? "start" : "nearest" });
  }

  // Does what a button's description says: previews an edit, clicks another element, writes to a
  // Dash store, or sends an edit.
  bellroute.press = (control, version, buttonElement) => {
    if (control.preview) {
      showPreview(buttonElement, control.preview, version, control.suggests);
    } else if (control.presses) {
      document.getElementById(control.presses).click();
    } else if (control.store) {
      bellroute.set(control.store, { data: { value: control.data, sent: Date.now() } });
    } else {
      bellroute.edit(control.edit, { version, ...control.seen });
    }
  };

  // Builds a drop-down list whose choices each send or preview an edit to this version of the
  // scenario. Its first entry is only the control's label.
  function drawMenu(control, version) {
    const menu = element("select", "");
    menu.ariaLabel = control.label;
    menu.append(element("option", "", control.label));
    menu.append(...control.options.map(({ label }) => element("option", "", label)));
    menu.onchange = () => {
      const edit = control.options[menu.selectedIndex - 1]?.edit;
      if (!edit) return;
      if (control.previews) showPreview(menu, edit, version);
      else bellroute.edit(edit, { version });
    };
    return menu;
  }

  // Builds a side panel control from the server's description: a drop-down list if it has options,
  // and otherwise a button. Its edits are for this version of the scenario.
  bellroute.drawControl = (control, version) => {
    if (control.options) return drawMenu(control, version);
    const press = ({ target }) => bellroute.press(control, version, target);
    return button(control.label, press, control.store ? "" : "edits");
  };

  // Builds a labeled list, checkbox, number box or text box, whichever suits the field.
  function drawField(field) {
    const weekField = bellroute.drawWeekField(field, drawField);
    if (weekField) return weekField;
    const { name, label, value, options, placeholder = "", type = "text", is_long: isLong } = field;
    const boxTag = isLong ? "textarea" : "input";
    const input = Object.assign(element(options ? "select" : boxTag, ""), { name });
    if (options) input.append(...options.map((option) => new Option(option.label, option.value)));
    // A browser's spelling check may send the text away, and a long text may be a medical alert.
    else if (isLong) Object.assign(input, { value, autocomplete: "off", spellcheck: false });
    else if (typeof value === "boolean") Object.assign(input, { type: "checkbox", checked: value });
    else if (typeof value === "number") Object.assign(input, { type: "number", min: 0, value });
    else Object.assign(input, { type, value, placeholder, autocomplete: "off" });
    if (options && value !== undefined) input.value = value;
    const row = element("label", "");
    row.append(element("span", "", label), input);
    return row;
  }

  const valueProperty = (input) => (input.type === "checkbox" ? "checked" : "value");
  const fieldNamed = (form, name) => form.querySelector(`[name="${CSS.escape(name)}"]`);

  // Returns the value of each of a form's fields, by name.
  function formValues(form) {
    const inputs = [...form.querySelectorAll("[name]")];
    return Object.fromEntries(inputs.map((input) => [input.name, input[valueProperty(input)]]));
  }

  // Returns a [name, value] pair for each field that has changed since the form was drawn.
  function changedFields(form) {
    const fields = Object.entries(formValues(form));
    return fields.filter(([name, value]) => value !== form.initialValues[name]);
  }

  // Turns [name, value] pairs into the values of an edit. A table's boxes go in its `cells`.
  function editValues(form, fields) {
    const values = {};
    for (const [name, value] of fields) {
      const { entry } = fieldNamed(form, name);
      if (entry) (values.cells ??= []).push({ ...entry, value });
      else values[name] = value;
    }
    return values;
  }

  // Copies unsaved typing from the old forms into the panel's new forms for the same edits.
  bellroute.carryTypingOver = (oldForms, panel) => {
    for (const form of panel.querySelectorAll("form")) {
      const oldForm = oldForms.find(({ dataset }) => dataset.subject === form.dataset.subject);
      if (!oldForm) continue;
      for (const [name, value] of changedFields(oldForm)) {
        const input = fieldNamed(form, name);
        if (input) input[valueProperty(input)] = value;
        form.classList.add("typed");
        form.dataset.token = oldForm.dataset.token; // its request may be waiting to be confirmed
        let fold = input ?? form;
        while ((fold = fold.parentElement?.closest("details"))) fold.open = true;
      }
    }
  };

  // Builds a form, from the server's description in `line`, that sends its fields as an edit to
  // this version of the scenario. It has the class "typed" while it is unsaved.
  bellroute.drawForm = (line, version) => {
    const form = element("form", "edit-form");
    form.append(...line.fields.map(drawField), element("button", "", line.button));
    form.initialValues = formValues(form);
    form.dataset.subject = JSON.stringify(line.edit);
    // The token changes only with the fields, so submitting the same values twice saves them once.
    form.dataset.token = bellroute.newToken();
    form.oninput = () => {
      form.classList.add("typed");
      form.dataset.token = bellroute.newToken();
      bellroute.cancelDrawing();
    };
    form.onsubmit = (event) => {
      event.preventDefault();
      const sent = line.sends_only_changes ? changedFields(form) : Object.entries(formValues(form));
      const values = editValues(form, sent);
      bellroute.edit({ ...line.edit, ...values }, { version, token: form.dataset.token });
    };
    return form;
  };
})();
