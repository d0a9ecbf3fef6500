// The one selection: fetches what it shows, and draws the side panel and the timeline's mark.
(() => {
  const { element, fetchOrWarn } = window.bellroute;
  let view, selected, tab, mark, newestUrl;
  let drawn = []; // the address and the selection that the panel shows

  function drawLine(line) {
    if (line.fields) return window.bellroute.drawForm(line);
    if (line.lines) {
      const fold = element("details", "fold");
      fold.append(element("summary", "", line.cells[0]), ...line.lines.map(drawLine));
      return fold;
    }
    const row = element(line.select || line.go ? "button" : "div", `line ${line.kind}`);
    row.append(...line.cells.map((text) => element("span", "", text)));
    row.append(...(line.controls || []).map(window.bellroute.drawControl));
    row.append(...(line.group || []).map(drawLine));
    if (line.colour) row.style.setProperty("--colour", line.colour);
    if (line.current) row.setAttribute("aria-current", "true");
    if (line.select) row.onclick = () => select(line.select);
    if (line.go) row.onclick = () => window.bellroute.go(line.go);
    if (line.close) {
      const close = element("button", "link", "Clear");
      close.onclick = () => select({});
      const zoom = element("button", "link", "Zoom");
      zoom.onclick = () => window.bellroute.zoomTo("bus");
      row.append(...(line.zoom ? [zoom] : []), close);
    }
    return row;
  }

  function drawDetails(lines) {
    const panel = document.getElementById("details");
    const focused = [...panel.children].indexOf(document.activeElement);
    panel.replaceChildren(...lines.map(drawLine));
    panel.children[focused]?.focus();
    const current = [...panel.querySelectorAll("[aria-current]")].at(-1);
    const staysAtTop = selected?.student !== undefined || !current;
    panel.parentElement.scrollTop = staysAtTop ? 0 : current.offsetTop - 130;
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
  async function select(selection, zoom = selection.trip && selection.place === undefined && "trip") {
    if (!view || !(await show(selection))) return;
    if (zoom) window.bellroute.zoomTo(zoom);
    const tell = () =>
      window.dash_clientside.set_props("selection", { data: { ...selection, drawn: true } });
    requestAnimationFrame(() => setTimeout(tell, 30));
  }

  Object.assign(window.bellroute, {
    select,
    drawLine,
    view: () => view,
    selected: () => selected ?? {},
    selectIn(newView, selection) {
      view = newView;
      return select(selection, false);
    },
    redrawSelection() {
      if (document.activeElement.closest("#details")) return; // a form keeps what was typed
      newestUrl = null;
      show(selected);
    },
  });
  window.dash_clientside.selection = {
    follow(selection, newView, newTab) {
      // Dash hears of an edit late, and must not bring back the plan from before it.
      const isOlder = view?.revision > newView?.revision || view?.edition > newView?.edition;
      if (view?.district === newView?.district && view?.scenario === newView?.scenario && isOlder) return;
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
