// Draws the form fields that concern the week: a row of weekdays to tick, a table with a row for
// each day, and a fold of further fields. It also draws the Bells page's panel of forms.
(() => {
  const { bellroute } = window;
  const { element } = bellroute;
  const WEEKDAYS = { M: "Monday", T: "Tuesday", W: "Wednesday", R: "Thursday", F: "Friday" };

  // Five checkboxes whose `value` is the letters of the ticked days, such as "MTW". Ticking a day
  // unticks it in the form's other pickers that have the same `group`.
  class WeekdayPicker extends HTMLElement {
    get value() {
      return [...this.querySelectorAll(":checked")].map((box) => box.value).join("");
    }

    set value(letters) {
      for (const box of this.querySelectorAll("input")) box.checked = letters.includes(box.value);
    }

    takeFromOthers(letter) {
      for (const other of this.closest("form").querySelectorAll("weekday-picker")) {
        const isRival = other !== this && this.group && other.group === this.group;
        if (isRival) other.value = other.value.replace(letter, "");
      }
    }
  }
  customElements.define("weekday-picker", WeekdayPicker);

  function drawWeekdays({ name, label, weekdays, group }) {
    const picker = Object.assign(new WeekdayPicker(), { name, group });
    Object.assign(picker, { role: "group", ariaLabel: label }).setAttribute("name", name);
    for (const [letter, day] of Object.entries(WEEKDAYS)) {
      const box = Object.assign(element("input", ""), { type: "checkbox", value: letter });
      box.ariaLabel = day;
      box.oninput = () => box.checked && picker.takeFromOthers(letter);
      const choice = element("label", "");
      choice.append(box, element("span", "", day.slice(0, 2)));
      picker.append(choice);
    }
    picker.value = weekdays;
    const row = element("div", "weekdays");
    row.append(element("span", "", label), picker);
    return row;
  }

  // Builds a table of boxes. Each has an `entry`, which says what its value is for.
  function drawTable({ columns, rows }) {
    const table = element("table", "day-table");
    table.insertRow().append(...["", ...columns].map((text) => element("th", "", text)));
    for (const { label, cells } of rows) {
      const row = table.insertRow();
      row.append(element("th", "", label));
      cells.forEach((cell, column) => {
        const type = typeof cell.value === "number" ? "number" : "text";
        const box = Object.assign(element("input", ""), { type, min: 0, ...cell });
        Object.assign(box, { ariaLabel: `${label}: ${columns[column]}`, autocomplete: "off" });
        row.insertCell().append(box);
      });
    }
    return table;
  }

  function drawFold({ label, fields, open }, drawField) {
    const fold = Object.assign(element("details", "fold"), { open });
    fold.append(element("summary", "", label), ...fields.map(drawField));
    return fold;
  }

  // Builds a field of one of these kinds, or returns nothing for an ordinary one.
  bellroute.drawWeekField = (field, drawField) => {
    if (field.weekdays !== undefined) return drawWeekdays(field);
    if (field.rows) return drawTable(field);
    if (field.fields) return drawFold(field, drawField);
    if (field.text) return element("div", `line ${field.kind}`, field.text);
  };

  window.dash_clientside.weekForms = {
    // Fills the Bells page's panel, keeping its open sections and any unsaved typing.
    draw({ lines, version }) {
      const panel = document.getElementById("week-forms");
      if (!panel) return;
      const title = (section) => section.firstChild.textContent;
      const openTitles = [...panel.querySelectorAll("details[open]")].map(title);
      const typedForms = [...panel.querySelectorAll("form.typed")];
      panel.replaceChildren(...lines.map((line) => bellroute.drawLine(line, version)));
      bellroute.carryTypingOver(typedForms, panel);
      for (const section of panel.querySelectorAll("details")) {
        section.open ||= openTitles.includes(title(section));
      }
    },
  };
})();
