// Sends changes to the server, asks about any that would surprise, and shows what each one did.
(() => {
  const { bellroute } = window;
  const { element, button, post, set } = bellroute;
  const FAILED = "The change failed.";
  let isSending;
  let cellsSent = Promise.resolve();
  const unanswered = new Map(); // the held changes by token, which are asked about one at a time

  const drawLines = (lines) => {
    const box = Object.assign(element("div", "effect"), { tabIndex: 0 });
    box.append(...lines.map((line) => bellroute.drawLine(line)));
    return box;
  };

  // One change goes at a time. `ask` gives what to send, once any typed settings are saved.
  async function send(url, ask, onPoint) {
    if (isSending) return;
    isSending = true;
    bellroute.cancelDrawing();
    document.documentElement.classList.add("saving");
    try {
      await bellroute.saveSettings();
      await bellroute.exclusively(async () => {
        const answer = await post(url, FAILED, { view: bellroute.view(), ...ask() });
        if (answer?.question) bellroute.askForPoint(answer.question, onPoint);
        else await handle(answer);
      });
    } finally {
      isSending = false;
      document.documentElement.classList.remove("saving");
    }
  }

  async function handle(answer) {
    if (answer?.held) unanswered.set(answer.held.token, answer.held);
    askAboutNext();
    if (answer?.held) return;
    for (const form of document.querySelectorAll("#details form.typed"))
      if (form.dataset.token === answer?.token) form.classList.remove("typed");
    for (const [id, properties] of Object.entries(answer?.then ?? {})) set(id, properties);
    await bellroute.refresh({ selected: answer?.select ?? undefined, redraws: true });
    if (answer?.select?.student) bellroute.zoomTo("place");
    if (answer?.saved) showResult(answer.saved);
  }

  function drawQuestion({ key, text, options, answer }, onAnswer) {
    const list = element("select", "");
    list.append(...Object.entries(options).map(([value, label]) => new Option(label, value)));
    Object.assign(list, { value: answer, onchange: () => onAnswer(key, list.value) });
    const row = element("label", "question");
    row.append(element("span", "", text), list);
    return row;
  }

  function askAboutNext() {
    const [held] = unanswered.values();
    const dialog = document.getElementById("confirm");
    if (!held) dialog?.remove();
    else if (dialog?.held !== held) askAbout(held).held = held;
  }

  function askAbout({ token, version, title, questions, lines, is_unsafe: isUnsafe }) {
    const reply = (choices) => send("/_held", () => (unanswered.delete(token), { token, ...choices }));
    const answers = Object.fromEntries(questions.map(({ key, answer }) => [key, answer]));
    const settle = (isConfirmed) => reply({ version, answers, is_confirmed: isConfirmed });
    const body = drawLines(lines);
    const answerAgain = (key, answer) => ((answers[key] = answer), settle(false));
    body.prepend(...questions.map((question) => drawQuestion(question, answerAgain)));
    const drop = () => reply({ is_dropped: true });
    const buttons = element("div", "buttons");
    const save = button(isUnsafe ? "Save it anyway" : "Save this change", () => settle(true), "primary");
    buttons.append(button("Cancel", drop), save);
    const dialog = bellroute.openDialog("confirm", `${title}?`, body, buttons);
    dialog.oncancel = drop;
    return dialog;
  }

  function showResult({ title, lines }) {
    bellroute.closeResult();
    const card = Object.assign(element("section", "result"), { id: "result", role: "status" });
    const heading = element("div", "heading");
    heading.append(element("strong", "", title), button("Close", bellroute.closeResult, "link"));
    card.append(heading, drawLines(lines));
    document.body.append(card);
  }

  Object.assign(bellroute, {
    drawLines,
    closeResult: () => document.getElementById("result")?.remove(),

    // `seen` has the version that the planner was looking at, and may have a token and a confirmation.
    edit(edit, seen) {
      const request = { token: bellroute.newToken(), ...seen };
      const withPoint = (point) => bellroute.edit({ ...edit, point }, request);
      return send("/_edit", () => ({ edit, ...request }), withPoint);
    },

    step(isRedo) {
      const ask = () => ({ version: bellroute.page().newest, token: bellroute.newToken(), is_redo: isRedo });
      return send("/_step", ask);
    },

    async showEffect(line) {
      const asked = { scenario: bellroute.view().scenario, line };
      const answer = await post("/_effect", "The effect could not be worked out.", asked);
      if (answer?.lines) showResult(answer);
    },
  });

  for (const type of ["pointerdown", "drop"])
    document.addEventListener(type, ({ target }) => target.closest?.("#result") || bellroute.closeResult(), true);

  window.dash_clientside.changes = {
    answer: (answer) => void bellroute.exclusively(() => handle(answer)),

    // One click can end the typing in a cell and tick another, so each cell waits for its turn.
    // Afterward the table shows what is stored, which differs if a change was held or refused.
    bellCells(cells) {
      for (const { data, colId: column, value } of cells ?? []) {
        const edit = { do: "bell_cell", school: data.key, column, value: value ?? null };
        cellsSent = cellsSent.then(() => bellroute.edit(edit, { version: bellroute.view().version }));
      }
      cellsSent.then(() => set("bells-sent", { data: Date.now() }));
    },
  };
})();
