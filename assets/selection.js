// The one selection: fetches what it shows, and draws the side panel and the timeline's mark.
(() => {
  const { element } = window.bellroute;
  let view, tab, mark, newestUrl;

  function drawLine(line) {
    if (line.lines) {
      const fold = element("details", "fold");
      fold.append(element("summary", "", line.cells[0]), ...line.lines.map(drawLine));
      return fold;
    }
    const row = element(line.select ? "button" : "div", `line ${line.kind}`);
    row.append(...line.cells.map((text) => element("span", "", text)));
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
    newestUrl = url;
    const response = await fetch(url);
    const answer = response.ok && (await response.json());
    if (!answer || url !== newestUrl) return false;
    mark = answer.mark;
    window.bellroute.drawSelection(answer.layer);
    drawDetails(answer.lines);
    markTimeline();
    return true;
  }

  // A click is drawn first and told to Dash after, which takes longer than the drawing.
  async function select(selection) {
    if (!view || !(await show(selection))) return;
    const tell = () => window.dash_clientside.set_props("selection", { data: selection });
    requestAnimationFrame(() => setTimeout(tell, 30));
  }

  window.bellroute.select = select;
  window.dash_clientside.selection = {
    follow(selection, newView, newTab) {
      [view, tab] = [newView, newTab];
      if (view) show(selection);
    },
    markTimeline() {
      markTimeline();
      return window.dash_clientside.no_update;
    },
  };
})();
