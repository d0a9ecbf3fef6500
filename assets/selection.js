// The one selection: fetches what it shows, and draws the side panel and the timeline's mark.
(() => {
  const { element, fetchOrWarn } = window.bellroute;
  let view, selected, editing, tab, mark, newestUrl;
  let drawn = []; // the address and the selection that the panel shows

  function drawControl(control) {
    if (!control.options) {
      return Object.assign(element("button", "", control.label), {
        onclick: () => edit(control.edit),
      });
    }
    const list = element("select", "");
    list.ariaLabel = control.label;
    list.append(
      ...[control, ...control.options].map((option) => element("option", "", option.label)),
    );
    list.onchange = () => edit(control.options[list.selectedIndex - 1].edit);
    return list;
  }

  async function edit(change) {
    if (editing) return;
    editing = true;
    try {
      const headers = { "Content-Type": "application/json" };
      const answer = await fetchOrWarn("/_edit", "The edit failed.", {
        method: "POST",
        headers,
        body: JSON.stringify({ view, edit: change }),
      });
      if (!answer) return;
      if (answer.refusal) return window.bellroute.warn(answer.refusal);
      view = answer.view;
      await select(change.do === "move_stop" ? { ...selected, trip: change.to } : selected);
      const { district, edition, scenario, revision } = view;
      const opened = { district, edition, scenario, revision, by_edit: true };
      setTimeout(() => window.dash_clientside.set_props("opened", { data: opened }), 80);
    } finally {
      editing = false;
    }
  }

  function drawLine(line) {
    if (line.lines) {
      const fold = element("details", "fold");
      fold.append(element("summary", "", line.cells[0]), ...line.lines.map(drawLine));
      return fold;
    }
    const row = element(line.select ? "button" : "div", `line ${line.kind}`);
    row.append(...line.cells.map((text) => element("span", "", text)));
    row.append(...(line.controls || []).map(drawControl), ...(line.group || []).map(drawLine));
    if (line.colour) row.style.setProperty("--colour", line.colour);
    if (line.current) row.setAttribute("aria-current", "true");
    if (line.select) row.onclick = () => select(line.select);
    if (line.close) {
      const close = element("button", "link", "Clear");
      close.onclick = () => select({});
      const zoom = element("button", "link", "Zoom");
      zoom.onclick = window.bellroute.zoomToSelection;
      row.append(...(line.zoom ? [zoom] : []), close);
    }
    return row;
  }

  function drawDetails(lines) {
    const panel = document.getElementById("details");
    const focused = [...panel.children].indexOf(document.activeElement);
    panel.replaceChildren(...lines.map(drawLine));
    panel.children[focused]?.focus();
    const current = !panel.querySelector(".choice") && panel.querySelector("[aria-current]");
    panel.parentElement.scrollTop = current ? current.offsetTop - 64 : 0;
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

  // Resolves to false if a later selection overtook this one.
  async function show(selection) {
    const query = { view: JSON.stringify(view), selection: JSON.stringify(selection || {}), tab };
    const url = `/_selection?${new URLSearchParams(query)}`;
    if (url === newestUrl) return true;
    [newestUrl, selected] = [url, selection];
    const answer = await fetchOrWarn(url, "That could not be shown.");
    if (url !== newestUrl) return false;
    if (!answer) {
      [newestUrl, selected] = drawn;
      return false;
    }
    [drawn, mark] = [[url, selection], answer.mark];
    window.bellroute.drawSelection(answer.layer);
    drawDetails(answer.lines);
    markTimeline();
    return true;
  }

  // A click is drawn first and told to Dash after, which takes longer than the drawing.
  async function select(selection) {
    if (!view || !(await show(selection))) return;
    const tell = () =>
      window.dash_clientside.set_props("selection", { data: { ...selection, drawn: true } });
    requestAnimationFrame(() => setTimeout(tell, 30));
  }

  window.bellroute.select = select;
  window.dash_clientside.selection = {
    follow(selection, newView, newTab) {
      // Dash hears of an edit late, and must not bring back the plan from before it.
      if (view?.scenario === newView?.scenario && view?.revision > newView?.revision) return;
      [view, tab] = [newView, newTab];
      // A selection made here comes back from Dash late, perhaps after a newer one.
      if (view) show(selection?.drawn ? selected : selection);
    },
    markTimeline() {
      markTimeline();
      return window.dash_clientside.no_update;
    },
  };
})();
