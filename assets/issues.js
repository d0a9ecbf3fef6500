// The list of a district's issues, and the papers to print again for one of them. The routes are
// in dashboard/web/service.py.
(() => {
  const { bellroute } = window;
  const { element, button } = bellroute;
  const NO_ANSWER =
    "Bellroute did not answer. If it was closed, start it again. Otherwise see the terminal " +
    "window where it is running.";

  bellroute.openServiceDialog = (title, ...contents) => {
    const dialog = bellroute.openDialog("service-dialog", title, ...contents);
    dialog.classList.add("service-dialog");
    return dialog;
  };

  // Posts to a route. A failure comes back as a `problem`, since a dialog would cover a warning.
  bellroute.askService = async (url, body) => {
    const headers = { "Content-Type": "application/json" };
    const options = { method: "POST", headers, body: JSON.stringify(body) };
    const response = await fetch(url, options).catch(() => null);
    const answer = response?.ok ? await response.json().catch(() => null) : null;
    return answer ?? { problem: NO_ANSWER };
  };

  bellroute.drawProblem = (text) =>
    Object.assign(element("p", "line fault", text), { role: "alert" });

  // Opens a dialog at once, and fills it with what `draw` makes of the route's answer.
  async function showAnswer(title, url, request, draw, ...otherButtons) {
    const body = Object.assign(element("div", "effect"), { tabIndex: 0 });
    body.append(element("p", "help", "One moment…"));
    const buttons = element("div", "buttons");
    const dialog = bellroute.openServiceDialog(title, body, buttons);
    buttons.append(
      ...otherButtons,
      button("Close", () => dialog.close()),
    );
    const answer = await bellroute.askService(url, request);
    if (answer.title) dialog.ariaLabel = dialog.querySelector("h2").textContent = answer.title;
    if (answer.problem) body.replaceChildren(bellroute.drawProblem(answer.problem));
    else body.replaceChildren(...draw(answer));
  }

  // Builds a row of text with buttons at its end.
  function row(className, texts, buttons) {
    const box = element("div", `service-row ${className}`);
    const text = element("div", "text");
    text.append(...texts);
    box.append(text, ...buttons);
    return box;
  }

  const drawn = (lines) => lines.map((line) => bellroute.drawLine(line));

  // Builds the row for one kind of paper, whose button makes and downloads it.
  function drawPaper({ title, mark, text, request }) {
    const status = Object.assign(element("span", "help"), { role: "status" });
    const print = button("Print", async () => {
      print.disabled = true;
      status.textContent = "Making it…";
      try {
        const { token, problem } = await bellroute.askService("/_service/print", request);
        if (problem) throw new Error(problem);
        const showProgress = (percent) => (status.textContent = `${Math.round(percent)}%`);
        await bellroute.downloadWhenReady(token, () => print.isConnected, showProgress);
        status.textContent = "Downloaded";
      } catch (error) {
        status.replaceChildren(bellroute.drawProblem(error.message));
      }
      print.disabled = false;
    });
    print.ariaLabel = `Print ${title.toLowerCase()}`;
    const heading = element("strong", "", `${title} `);
    heading.append(element("span", "privacy-tag", mark));
    return row("", [heading, element("span", "", text)], [status, print]);
  }

  const drawPapers = ({ lines, papers }) => [...drawn(lines), ...papers.map(drawPaper)];
  const issuesButton = () => button("All issues", () => bellroute.showIssues());

  // Shows the papers that an issue changes: when it starts, or else on the `date` of a later step.
  bellroute.showReprints = (issue, date) =>
    showAnswer("What to print", "/_service/reprints", { issue, date }, drawPapers, issuesButton());

  function confirmWithdrawal({ id, starts }) {
    const withdraw = async () => {
      const request = { issue: id };
      await showAnswer("Withdraw", "/_service/withdraw", request, drawPapers, issuesButton());
      await bellroute.exclusively(bellroute.refresh);
    };
    const text = "It will never take effect. Its changes stay in its scenario, to issue later.";
    const buttons = element("div", "buttons");
    buttons.append(
      button("Keep it", () => bellroute.showIssues()),
      button("Withdraw it", withdraw, "primary"),
    );
    const title = `Withdraw the issue that starts on ${starts}?`;
    bellroute.openServiceDialog(title, element("div", "effect", text), buttons);
  }

  // Builds the buttons for an issue's plan from one date on.
  function stepButtons(issue, { date }) {
    const show = () => {
      document.getElementById("service-dialog").close();
      bellroute.lookUp(date);
    };
    const listPapers = () => bellroute.showReprints(issue, date);
    return [button("Show", show), button("What to print", listPapers)];
  }

  // Builds the button that starts a what-if from an issue, which is how to go back to its plan.
  function copyButton(issue) {
    const request = { issue, token: bellroute.newToken() };
    const copy = async () => {
      document.getElementById("service-dialog").close();
      const { scenario, problem } = await bellroute.askService("/_service/copy", request);
      if (problem) bellroute.warn(problem);
      else if (scenario) await bellroute.show({ district: bellroute.view().district, scenario });
    };
    return Object.assign(button("Copy", copy, "for-editors"), { title: "Start a what-if from this plan" });
  }

  function drawIssue(issue) {
    const [firstStep, ...laterSteps] = issue.steps;
    const buttons = [copyButton(issue.id), ...(firstStep ? stepButtons(issue.id, firstStep) : [])];
    const withdraw = button("Withdraw", () => confirmWithdrawal(issue), "for-editors");
    if (issue.can_withdraw) buttons.unshift(withdraw);
    const heading = element("strong", "", `From ${issue.starts}`);
    heading.append(element("span", "state", issue.state));
    const box = element("div", "issue");
    box.dataset.state = issue.state;
    box.append(
      row("", [heading, element("span", "", issue.about)], buttons),
      ...drawn(issue.lines),
      ...laterSteps.map((step) => {
        const text = element("span", "", `Students start or leave on ${step.text}`);
        return row("step-row", [text], stepButtons(issue.id, step));
      }),
    );
    return box;
  }

  bellroute.showIssues = () => {
    const { district } = bellroute.view();
    const draw = ({ lines, issues }) => [...drawn(lines), ...issues.map(drawIssue)];
    return showAnswer("Issues", "/_service/issues", { district }, draw);
  };
})();
