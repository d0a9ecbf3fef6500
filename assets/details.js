// Draws the side panel from the lines that dashboard/views/details.py describes.
(() => {
  const { element, select } = window.bellroute;

  function drawLine(line) {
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

  window.dash_clientside.details = {
    draw(lines) {
      const panel = document.getElementById("details");
      if (!panel || !lines) return;
      const focused = [...panel.children].indexOf(document.activeElement);
      panel.replaceChildren(...lines.map(drawLine));
      panel.children[focused]?.focus();
      const current = !panel.querySelector(".choice") && panel.querySelector("[aria-current]");
      panel.parentElement.scrollTop = current ? current.offsetTop - 64 : 0;
    },
  };
})();
