// Draws the selection: the map's overlay, the side panel and the timeline's mark.
(() => {
  const { bellroute } = window;
  const { element, button, fetchOrWarn, isSame } = bellroute;
  let mark, askedUrl, drawn, told;

  // `version` is the one that the line was made for, which its controls send with their edits.
  function drawLine(line, version) {
    const drawAll = (lines) => lines.map((inner) => drawLine(inner, version));
    if (line.fields) return bellroute.drawForm(line, version);
    if (line.lines) {
      const fold = Object.assign(element("details", "fold"), { open: Boolean(line.open) });
      fold.append(element("summary", "", line.cells[0]));
      for (const row of drawAll(line.lines)) fold.append(row);
      return fold;
    }
    const row = element(line.select || line.go ? "button" : "div", `line ${line.kind}`);
    row.append(...line.cells.map((text) => element("span", "", text)));
    row.append(...(line.controls || []).map((control) => bellroute.drawControl(control, version)));
    row.append(...drawAll(line.group || []));
    if (line.color) row.style.setProperty("--color", line.color);
    if (line.current) row.setAttribute("aria-current", "true");
    if (line.select) row.onclick = () => bellroute.select(line.select);
    if (line.go) row.onclick = () => bellroute.go(line.go);
    if (line.zoom) row.append(button("Zoom", () => bellroute.zoomTo("bus"), "link"));
    if (line.close) row.append(button("Clear", () => bellroute.select({}), "link"));
    return row;
  }

  function drawDetails(lines, { view, selection }, keepsPlace) {
    const panel = document.getElementById("details");
    const focused = [...panel.children].indexOf(document.activeElement);
    const folds = () => [...panel.querySelectorAll(":scope > details")];
    const open = folds().filter((fold) => fold.open).map((fold) => fold.firstChild.textContent);
    const scrolled = panel.parentElement.scrollTop;
    const typedForms = [...panel.querySelectorAll("form.typed")];
    panel.replaceChildren(...lines.map((line) => drawLine(line, view.version)));
    bellroute.carryTypingOver(typedForms, panel);
    panel.children[focused]?.focus();
    if (keepsPlace) for (const fold of folds()) fold.open ||= open.includes(fold.firstChild.textContent);
    const current = [...panel.querySelectorAll("[aria-current]")].at(-1);
    const top = selection.student || !current ? 0 : current.offsetTop - 130;
    panel.parentElement.scrollTop = keepsPlace ? scrolled : top;
  }

  function markTimeline() {
    const row = document.getElementById("timeline-row");
    if (!row) return;
    row.hidden = !mark;
    if (!mark) return;
    Object.assign(row.style, { top: `${mark.top}px`, height: `${mark.height}px` });
    const trip = document.getElementById("timeline-trip");
    Object.assign(trip.style, { left: `${100 * mark.left}%`, width: `${100 * mark.width}%` });
    row.scrollIntoView({ block: "nearest" });
  }

  // Resolves to false if a later selection overtook this one. Unless it `redraws`, a panel that is
  // being typed in is left alone, so that another tab's change does not take the cursor away.
  bellroute.showSelection = async ({ redraws } = {}) => {
    const shown = { view: bellroute.view(), selection: bellroute.selected() };
    const tab = window.dash_component_api.getLayout("tabs").props.value;
    const query = { view: JSON.stringify(shown.view), selection: JSON.stringify(shown.selection), tab };
    const url = `/_selection?${new URLSearchParams(query)}`;
    if (url === askedUrl && !redraws) return true;
    askedUrl = url;
    const answer = await fetchOrWarn(url, "That could not be shown.");
    if (url !== askedUrl) return false;
    if (!answer) return Boolean((askedUrl = null));
    const isSameSubject = isSame(drawn?.selection, shown.selection) && drawn.view.scenario === shown.view.scenario;
    const keepsPlace = isSameSubject && !redraws;
    [drawn, mark] = [shown, answer.mark];
    bellroute.drawSelection(answer.layer, shown.view.version);
    if (!(keepsPlace && document.querySelector("#details form.typed"))) drawDetails(answer.lines, shown, keepsPlace);
    markTimeline();
    if (told !== answer.trip) {
      told = answer.trip;
      // Dash takes longer to hear of a click than the page takes to draw it, so it is told after.
      requestAnimationFrame(() => setTimeout(() => bellroute.set("selection", { data: { trip: told } })));
    }
    return true;
  };

  bellroute.drawLine = drawLine;
  window.dash_clientside.selection = {
    markTimeline() {
      markTimeline();
      return window.dash_clientside.no_update;
    },
  };
})();
