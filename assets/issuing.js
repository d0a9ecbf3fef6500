// The Issue dialog, which puts the open scenario in service from a date. The routes are in
// dashboard/web/service.py.
(() => {
  const { bellroute } = window;
  const { element, button, drawLines } = bellroute;

  // Builds a checkbox with its text.
  function checkbox(text, checked, onChange) {
    const box = Object.assign(element("input", ""), { type: "checkbox", checked });
    box.onchange = () => onChange(box.checked);
    const row = element("label", "accept");
    row.append(box, element("span", "", text));
    return row;
  }

  // Builds a row for each item, below one that checks them all if the group offers that.
  function drawGroup({ heading, items, accept_all: acceptAll }, accepted, onChange) {
    const rowFor = (text, keys) => {
      const toggle = (isChecked) => {
        for (const key of keys) accepted[isChecked ? "add" : "delete"](key);
        updateBoxes();
        onChange();
      };
      return { keys, row: checkbox(text, false, toggle) };
    };
    const rows = items.map(({ key, text }) => rowFor(text, [key]));
    if (acceptAll) {
      const allKeys = items.map(({ key }) => key);
      rows.unshift(rowFor(acceptAll, allKeys));
      rows[0].row.classList.add("all");
    }
    function updateBoxes() {
      for (const { keys, row } of rows) {
        row.firstChild.checked = keys.every((key) => accepted.has(key));
      }
    }
    updateBoxes();
    return [element("h3", "", heading), ...rows.map(({ row }) => row)];
  }

  // Builds the exceptions, each with its own box. `accepted` holds the keys of the checked ones.
  function drawObjections(groups, accepted, onChange) {
    if (!groups.length) return [];
    const advice = "Fix each of these, or check its box to accept it on the record.";
    const section = element("div", "objections");
    section.append(element("p", "", advice));
    for (const group of groups) section.append(...drawGroup(group, accepted, onChange));
    return [section];
  }

  bellroute.openIssueDialog = async () => {
    await bellroute.saveSettings();
    const { scenario } = bellroute.view();
    const token = bellroute.newToken();
    const accepted = new Set();
    let proposal = null; // what is on screen, or null while the server is being asked
    let replacesWaiting = false;
    let latestRequest = 0;

    const dateBox = Object.assign(element("input", ""), { type: "date", max: "9999-12-31" });
    const dateRow = element("label", "start-date");
    dateRow.append(element("strong", "", "Takes effect on"), dateBox);
    const body = Object.assign(element("div", "effect"), { tabIndex: 0 });
    const remaining = Object.assign(element("span", "help"), { role: "status" });
    const issueButton = button("Issue", () => send("/_service/issue"), "primary");
    const cancelButton = button("Cancel", () => dialog.close());
    const buttons = element("div", "buttons");
    buttons.append(remaining, cancelButton, issueButton);
    const dialog = bellroute.openServiceDialog("Issue this plan", dateRow, body, buttons);
    dialog.oncancel = (event) => {
      if (cancelButton.disabled) event.preventDefault();
    };

    function updateButton() {
      const items = proposal?.objections.flatMap((group) => group.items) ?? [];
      const left = items.filter(({ key }) => !accepted.has(key)).length;
      remaining.textContent = left ? `${left} of ${items.length} still to accept` : "";
      issueButton.disabled = !proposal || left > 0;
      issueButton.textContent = proposal ? `Issue from ${proposal.starts_text}` : "Issue";
    }

    function draw() {
      dialog.ariaLabel = dialog.querySelector("h2").textContent = proposal.title;
      dateBox.min = proposal.earliest;
      if (dateBox.value !== proposal.starts) dateBox.value = proposal.starts;
      const replace = (isChecked) => {
        replacesWaiting = isChecked;
        send("/_service/preview");
      };
      body.replaceChildren(
        ...drawLines(proposal.notes).children,
        ...(proposal.waiting ? [checkbox(proposal.waiting, replacesWaiting, replace)] : []),
        ...drawObjections(proposal.objections, accepted, updateButton),
        element("h3", "", "Who is affected"),
        ...drawLines(proposal.lines).children,
      );
      body.scrollTop = 0;
    }

    // Previews or issues. Either may come back with a new proposal, or with a reason to refuse.
    async function send(url, starts = dateBox.value) {
      const thisRequest = ++latestRequest;
      const request = { scenario, seen: proposal?.seen, token, starts, accepted: [...accepted] };
      proposal = null;
      updateButton();
      body.replaceChildren(element("p", "help", "Checking the plan…"));
      dateBox.disabled = cancelButton.disabled = url.endsWith("issue");
      const answer = await bellroute.askService(url, {
        ...request,
        replaces_waiting: replacesWaiting,
      });
      if (thisRequest !== latestRequest) return;
      dateBox.disabled = cancelButton.disabled = false;
      if (answer.issued) {
        dialog.close();
        await bellroute.exclusively(bellroute.refresh);
        await bellroute.showReprints(answer.issued);
      } else if (answer.problem) {
        const tryAgain = button("Check again", () => send("/_service/preview", starts));
        body.replaceChildren(bellroute.drawProblem(answer.problem), tryAgain);
      } else {
        proposal = answer;
        draw();
        updateButton();
      }
    }

    // A year that is being typed passes through 0002, 0020 and 0202.
    dateBox.onchange = () => {
      if (dateBox.value >= "1000") return send("/_service/preview");
      latestRequest += 1;
      proposal = null;
      body.replaceChildren(element("p", "help", "Enter the date on which the plan takes effect."));
      return updateButton();
    };
    await send("/_service/preview", null);
  };
})();
