// Shows the selected trip, stop or student: on the map, in the side panel and on the timeline.
(() => {
  const { bellroute } = window;
  const { element, button, fetchOrWarn, isSame } = bellroute;
  const PIXELS_ABOVE_CURRENT_LINE = 130;
  let timelineMark; // where the selected trip is on the timeline
  let requestedUrl; // the newest request for a selection's details
  let lastDrawn; // the view and the selection that are on screen
  let tripSentToDash;

  // Builds one item of the side panel from the server's description (dashboard/figures/lines.py): a
  // form, a collapsible section or a row. Its controls edit this version of the scenario.
  function drawLine(line, version) {
    if (line.fields) return bellroute.drawForm(line, version);
    if (line.lines) return drawFoldedSection(line, version);
    return drawRow(line, version);
  }

  // Builds a collapsible section of the side panel from the server's description of it.
  function drawFoldedSection(line, version) {
    const section = Object.assign(element("details", "fold"), { open: Boolean(line.open) });
    section.append(element("summary", "", line.cells[0]));
    for (const innerLine of line.lines) section.append(drawLine(innerLine, version));
    return section;
  }

  // Builds a side panel row of text and controls from the server's description in `line`. The whole
  // row is a button if it leads somewhere.
  function drawRow(line, version) {
    const row = element(line.select || line.go ? "button" : "div", `line ${line.kind}`);
    for (const text of line.cells) row.append(element("span", "", text));
    for (const control of line.controls || []) row.append(bellroute.drawControl(control, version));
    for (const innerLine of line.group || []) row.append(drawLine(innerLine, version));
    if (line.color) row.style.setProperty("--color", line.color);
    if (line.current) row.setAttribute("aria-current", "true");
    if (line.select) row.onclick = () => bellroute.select(line.select);
    if (line.go) row.onclick = () => bellroute.go(line.go);
    if (line.zoom) row.append(button("Zoom", () => bellroute.zoomTo("bus"), "link"));
    if (line.close) row.append(button("Clear", () => bellroute.select({}), "link"));
    return row;
  }

  const foldedSections = (panel) => [...panel.querySelectorAll(":scope > details")];
  const sectionTitle = (section) => section.firstChild.textContent;

  // Redraws the side panel, keeping the focus and any unsaved typing. With `keepsPlace`, it also
  // keeps the open sections and the scroll position. Otherwise it scrolls to the selected line.
  function drawSidePanel(lines, { view, selection }, keepsPlace) {
    const panel = document.getElementById("details");
    const focusedIndex = [...panel.children].indexOf(document.activeElement);
    const openSections = foldedSections(panel).filter((section) => section.open);
    const openTitles = openSections.map(sectionTitle);
    const oldScrollTop = panel.parentElement.scrollTop;
    const typedForms = [...panel.querySelectorAll("form.typed")];

    panel.replaceChildren(...lines.map((line) => drawLine(line, view.version)));
    bellroute.carryTypingOver(typedForms, panel);
    panel.children[focusedIndex]?.focus();

    if (keepsPlace) {
      for (const section of foldedSections(panel)) {
        section.open ||= openTitles.includes(sectionTitle(section));
      }
      panel.parentElement.scrollTop = oldScrollTop;
      return;
    }
    const currentLine = [...panel.querySelectorAll("[aria-current]")].at(-1);
    const startsAtTop = selection.student || !currentLine;
    const scrollTop = startsAtTop ? 0 : currentLine.offsetTop - PIXELS_ABOVE_CURRENT_LINE;
    panel.parentElement.scrollTop = scrollTop;
  }

  // Moves the timeline's highlight to the selected bus and trip, or hides it if there is none.
  function markTimeline() {
    const row = document.getElementById("timeline-row");
    if (!row) return;
    row.hidden = !timelineMark;
    if (!timelineMark) return;
    const { top, height, left, width } = timelineMark;
    Object.assign(row.style, { top: `${top}px`, height: `${height}px` });
    const trip = document.getElementById("timeline-trip");
    Object.assign(trip.style, { left: `${100 * left}%`, width: `${100 * width}%` });
    row.scrollIntoView({ block: "nearest" });
  }

  // Returns the URL for the details of the selected trip, stop or student in the plan on screen.
  function selectionUrl({ view, selection }) {
    const tab = window.dash_component_api.getLayout("tabs").props.value;
    const query = { view: JSON.stringify(view), selection: JSON.stringify(selection), tab };
    return `/_selection?${new URLSearchParams(query)}`;
  }

  // Tells Dash which trip is selected. Dash is slow to react, so this waits for the page to paint.
  function sendTripToDash(trip) {
    if (trip === tripSentToDash) return;
    tripSentToDash = trip;
    const send = () => bellroute.set("selection", { data: { trip: tripSentToDash } });
    requestAnimationFrame(() => setTimeout(send));
  }

  // Fetches and draws the current selection. It resolves to false if that fails, or if a newer
  // selection comes first. Without `redraws`, a panel that is being typed in is left alone, so that
  // a change from another browser tab does not take the cursor away.
  bellroute.showSelection = async ({ redraws } = {}) => {
    const current = { view: bellroute.view(), selection: bellroute.selected() };
    const url = selectionUrl(current);
    if (url === requestedUrl && !redraws) return true;
    requestedUrl = url;
    const answer = await fetchOrWarn(url, "The details of your selection could not be shown.");
    if (url !== requestedUrl) return false;
    if (!answer) {
      requestedUrl = null; // so that the same selection can be tried again
      return false;
    }

    const isSameSubject =
      isSame(lastDrawn?.selection, current.selection) &&
      lastDrawn.view.scenario === current.view.scenario;
    const keepsPlace = isSameSubject && !redraws;
    lastDrawn = current;
    timelineMark = answer.mark;
    bellroute.drawSelection(answer.layer, current.view.version);
    const leavesPanelAlone = keepsPlace && document.querySelector("#details form.typed");
    if (!leavesPanelAlone) drawSidePanel(answer.lines, current, keepsPlace);
    markTimeline();
    sendTripToDash(answer.trip);
    return true;
  };

  bellroute.drawLine = drawLine;

  window.dash_clientside.selection = {
    // Highlights the selected trip again after Dash has redrawn the timeline.
    markTimeline() {
      markTimeline();
      return window.dash_clientside.no_update;
    },
  };
})();
