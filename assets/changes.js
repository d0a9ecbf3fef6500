// Sends edits to the server, asks the planner to confirm those that the server holds back, and
// shows what each one did. The routes are in dashboard/web/edits.py.
(() => {
  const { bellroute } = window;
  const { element, button, post, set } = bellroute;
  let isSending;
  let bellCellQueue = Promise.resolve();
  const heldChanges = new Map(); // the changes that await confirmation, by token, oldest first

  // Builds a box that says what an edit does, from the server's descriptions of its rows.
  function drawLines(lines) {
    const box = Object.assign(element("div", "effect"), { tabIndex: 0 });
    box.append(...lines.map((line) => bellroute.drawLine(line)));
    return box;
  }

  // Sends one change, or does nothing if another is still being sent. `buildRequest` is called only
  // after any typed settings are saved. If the server needs a point on the map, the planner is
  // asked to click one, and `onPoint` receives it.
  async function sendChange(url, buildRequest, onPoint) {
    if (isSending) return;
    isSending = true;
    bellroute.cancelDrawing();
    document.documentElement.classList.add("saving");
    try {
      await bellroute.saveSettings();
      await bellroute.exclusively(async () => {
        const request = { view: bellroute.view(), ...buildRequest() };
        const answer = await post(url, "The change could not be saved.", request);
        if (answer?.question) bellroute.askForPoint(answer.question, onPoint);
        else await handleAnswer(answer);
      });
    } finally {
      isSending = false;
      document.documentElement.classList.remove("saving");
    }
  }

  // Acts on the server's answer to an edit: asks the planner to confirm it if the server has held
  // it back, and otherwise brings the page up to date. The answer is null if the request failed.
  async function handleAnswer(answer) {
    if (answer?.held) heldChanges.set(answer.held.token, answer.held);
    confirmNextChange();
    if (answer?.held) return;
    // An edit can start from the history, whose list is then out of date.
    if (answer?.saved) document.getElementById("changes")?.remove();
    for (const form of document.querySelectorAll("form.typed")) {
      if (form.dataset.token === answer?.token) form.classList.remove("typed");
    }
    for (const [id, properties] of Object.entries(answer?.then ?? {})) set(id, properties);
    const opensDraft = Boolean(answer?.token); // a refused or dropped edit has none
    await bellroute.refresh({ selected: answer?.select ?? undefined, redraws: true, opensDraft });
    if (answer?.refusal) bellroute.tellIfDraftDiffers();
    if (answer?.select?.student) bellroute.zoomTo("place");
    if (answer?.saved) showResult(answer.saved);
  }

  // Builds a question that the planner must settle before an edit is saved, with a drop-down list
  // of its possible answers. `onAnswer` receives the question's id and the chosen answer.
  function drawQuestion(question, onAnswer) {
    if (question.consequences.length) return drawChoices(question, onAnswer);
    const { key, text, options, answer } = question;
    const list = element("select", "");
    list.append(...options.map(([value, label]) => new Option(label, value)));
    list.value = answer;
    list.onchange = () => onAnswer(key, list.value);
    const row = element("label", "question");
    row.append(element("span", "", text), list);
    return row;
  }

  // Builds a question whose answers are all in view, each with whom it affects.
  function drawChoices({ key, text, options, answer, consequences }, onAnswer) {
    const group = Object.assign(element("div", "question"), { role: "radiogroup", ariaLabel: text });
    group.append(element("span", "", text));
    for (const [index, [value, label]] of options.entries()) {
      const radio = element("input", "");
      Object.assign(radio, { type: "radio", name: key, value, checked: value === answer });
      radio.onchange = () => onAnswer(key, value);
      const row = element("label", "way");
      row.append(radio, element("strong", "", label), element("span", "", consequences[index]));
      group.append(row);
    }
    return group;
  }

  // Shows the dialog for the oldest edit that awaits confirmation, or closes it if none is left.
  function confirmNextChange() {
    const [oldestChange] = heldChanges.values();
    const openDialog = document.getElementById("confirm");
    if (!oldestChange) {
      openDialog?.remove();
    } else if (openDialog?.heldChange !== oldestChange) {
      const newDialog = openConfirmation(oldestChange);
      newDialog.heldChange = oldestChange;
    }
  }

  // Opens and returns the dialog that shows an unsaved edit's effect, to be saved or canceled.
  function openConfirmation({ token, version, title, questions, lines, is_unsafe: breaksRules }) {
    const answers = Object.fromEntries(questions.map(({ key, answer }) => [key, answer]));

    // The change stays in the queue if the reply is not sent because another is under way.
    const reply = (choices) =>
      sendChange("/_held", () => {
        heldChanges.delete(token);
        return { token, ...choices };
      });
    const save = () => reply({ version, answers, is_confirmed: true });
    const cancel = () => reply({ is_dropped: true });
    // A different answer has a different effect, so the server is asked to describe it again.
    const changeAnswer = (key, answer) => {
      answers[key] = answer;
      return reply({ version, answers, is_confirmed: false });
    };

    const body = drawLines(lines);
    body.prepend(...questions.map((question) => drawQuestion(question, changeAnswer)));
    const saveLabel = breaksRules ? "Save it anyway" : "Save this change";
    const buttons = element("div", "buttons");
    buttons.append(button("Cancel", cancel), button(saveLabel, save, "primary"));
    const dialog = bellroute.openDialog("confirm", `${title}?`, body, buttons);
    dialog.oncancel = cancel;
    return dialog;
  }

  // Shows the card that says what a saved change did.
  function showResult({ title, lines }) {
    closeResult();
    const card = Object.assign(element("section", "result"), { id: "result", role: "status" });
    const heading = element("div", "heading");
    heading.append(element("strong", "", title), button("Close", closeResult, "link"));
    card.append(heading, drawLines(lines));
    document.body.append(card);
  }

  // Removes the card that says what the last edit did.
  function closeResult() {
    document.getElementById("result")?.remove();
  }

  // Removes the card that says what the last edit did, if the event happened outside it.
  function closeResultIfOutside({ target }) {
    if (!target.closest?.("#result")) closeResult();
  }

  Object.assign(bellroute, {
    drawLines,
    closeResult,

    // Sends an edit. `requestFields` has the `version` that the planner was looking at, and may
    // also have a `token` and `is_confirmed`.
    edit(edit, requestFields) {
      const request = { token: bellroute.newToken(), ...requestFields };
      const resendWithPoint = (point) => bellroute.edit({ ...edit, point }, request);
      return sendChange("/_edit", () => ({ edit, ...request }), resendWithPoint);
    },

    // Undoes the last change, or redoes the last one that was undone.
    undoOrRedo(isRedo) {
      return sendChange("/_step", () => ({
        version: bellroute.page().newest,
        token: bellroute.newToken(),
        is_redo: isRedo,
      }));
    },

    // Fetches the title and effect of a past change. `line` is its id in the scenario's history.
    fetchEffect(scenario, line) {
      return post("/_effect", "The effect of that change could not be shown.", { scenario, line });
    },

    // Shows a card that says what a past change did. `line` is its id in the open scenario's
    // history.
    async showEffect(line) {
      const answer = await bellroute.fetchEffect(bellroute.view().scenario, line);
      if (answer?.lines) showResult(answer);
    },
  });

  document.addEventListener("pointerdown", closeResultIfOutside, { capture: true });
  document.addEventListener("drop", closeResultIfOutside, { capture: true });

  window.dash_clientside.changes = {
    // Handles the server's answer to an edit that a Dash callback submitted.
    answer(answer) {
      bellroute.exclusively(() => handleAnswer(answer));
    },

    // Saves edited cells of the table of bell times. One click can finish typing in one cell and
    // check another, so the cells are sent one after another. Then the table is reloaded, since
    // what is stored differs from what was typed if an edit was refused or awaits confirmation.
    bellCells(cells) {
      for (const { data, colId: column, value } of cells ?? []) {
        const edit = { do: "bell_cell", school: data.key, column, value: value ?? null };
        const sendCell = () => bellroute.edit(edit, { version: bellroute.view().version });
        bellCellQueue = bellCellQueue.then(sendCell);
      }
      bellCellQueue.then(() => set("bells-sent", { data: Date.now() }));
    },
  };
})();
