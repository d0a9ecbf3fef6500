// Draws the bar that says whether the page shows the plan in service, another date's plan, the
// draft or a what-if. Its contents come from dashboard/state/service_bar.py.
(() => {
  const { bellroute } = window;
  const { element, button, isSame } = bellroute;
  let drawn;

  // Shows the plan for an ISO date or "today", on that date's day of the week. The selection stays,
  // so that one child's card can be followed from date to date.
  bellroute.lookUp = (date, { cover = false } = {}) => {
    const { district } = bellroute.view();
    const selected = bellroute.selected();
    return bellroute.show({ district, date, cover, day: null }, { selectionFor: () => selected });
  };

  function openDraft() {
    const selected = bellroute.selected();
    const { view, service } = bellroute.page();
    const wanted = { district: view.district, scenario: service.draft };
    return bellroute.show(wanted, { selectionFor: () => selected });
  }

  // Builds the box for looking up a date. It waits for its button, since a date that is being
  // typed passes through other dates.
  function lookupForm({ date }) {
    const box = Object.assign(element("input", ""), { type: "date", required: true });
    Object.assign(box, { ariaLabel: "Date to look up", max: "9999-12-31" });
    if (date && date !== "today") box.value = date;
    const form = element("form", "");
    form.append(box, element("button", "", "Look up"));
    form.onsubmit = (event) => {
      event.preventDefault();
      bellroute.lookUp(box.value);
    };
    return form;
  }

  const CONTROLS = {
    today: () => button("Plan in service", () => bellroute.lookUp("today")),
    cover: ({ date }) => button("Show the cover", () => bellroute.lookUp(date, { cover: true })),
    regular: ({ date }) => button("Show the regular plan", () => bellroute.lookUp(date)),
    draft(_view, { changes }) {
      const count = `${changes} ${changes === 1 ? "change" : "changes"}`;
      return button(changes ? `Draft: ${count}` : "Draft", openDraft, changes ? "pending" : "");
    },
    lookup: lookupForm,
    schools: ({ district }) =>
      button("School pages", () => window.open(`/school?district=${district}`, "_blank")),
    issues: () => button("Issues", () => bellroute.showIssues()),
    issue: () => button("Issue…", () => bellroute.openIssueDialog(), "primary"),
  };

  // The sidebar's form holds the draft's settings. If an issued plan has others, this note takes
  // the form's place.
  function drawDraftNote({ other_settings: otherSettings }) {
    const note = document.getElementById("draft-note");
    document.documentElement.classList.toggle("other-settings", otherSettings.length > 0);
    if (!otherSettings.length) return note.replaceChildren("Changes here go into the draft.");
    const list = element("ul", "");
    list.append(...otherSettings.map((text) => element("li", "", text)));
    const open = button("Open the draft to see all settings", openDraft, "link");
    return note.replaceChildren("The draft has other settings than this plan.", list, open);
  }

  bellroute.drawServiceBar = () => {
    const { view, service, may_edit: mayEdit } = bellroute.page();
    if (isSame(drawn, [view.date, service, mayEdit])) return;
    drawn = [view.date, service, mayEdit];
    const isReadOnly = !mayEdit || ["lookup", "cover"].includes(service.kind);
    document.documentElement.classList.toggle("cannot-edit", !mayEdit);
    document.documentElement.classList.toggle("read-only", isReadOnly);
    drawDraftNote(service);

    const status = Object.assign(element("div", "standing"), { role: "status" });
    status.append(element("strong", "label", service.label), element("span", "", service.text));
    if (service.alert) status.append(element("strong", "alert", service.alert));
    const controls = element("div", "actions");
    controls.append(...service.actions.map((action) => CONTROLS[action](view, service)));
    const bar = document.getElementById("service-bar");
    bar.dataset.kind = service.kind;
    bar.replaceChildren(status, controls);
  };

  // Explains a refusal that may make no sense beside the plan in service.
  bellroute.tellIfDraftDiffers = () => {
    const { kind, changes } = bellroute.page().service;
    if (kind !== "in-service" || !changes) return;
    bellroute.tell("Edits go into the draft, which has other changes. Open it to see them.");
  };

  // Says so when the page shows another plan than before, though the planner did not ask for it.
  // That happens at midnight, and when someone else issues or withdraws a plan.
  bellroute.tellIfPlanChanged = (oldPage, newPage) => {
    const [before, after] = [oldPage.view, newPage.view];
    if (before.date && !after.date) {
      bellroute.tell("The issue that you were looking at has been withdrawn.");
    } else if (before.date && before.version !== after.version) {
      const plan = after.date === "today" ? "The plan in service" : "The plan for this date";
      bellroute.tell(`${plan} has changed. The page now shows the new one.`);
    } else if (oldPage.service.kind === "draft" && newPage.service.kind === "what-if") {
      bellroute.tell("Another scenario is now the draft, so this one is a what-if.");
    }
  };
})();
