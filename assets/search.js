// The one search box.
(() => {
  const { bellroute } = window;
  const { element, post } = bellroute;
  const PROMPT = "Find a student, stop, bus…";

  bellroute.addSearchBox = () => {
    const input = Object.assign(element("input", ""), { type: "search", placeholder: PROMPT });
    Object.assign(input, { id: "search", role: "combobox", autocomplete: "off", ariaExpanded: false });
    input.ariaLabel = "Find a stop, school, bus, address or student";
    input.setAttribute("aria-controls", "found");
    const list = Object.assign(element("div", "found"), { id: "found", role: "listbox", hidden: true });
    list.ariaLabel = "What was found";
    let [found, current, answered] = [[], 0, Promise.resolve()];

    function show(isOpen) {
      [list.hidden, input.ariaExpanded] = [!isOpen, isOpen];
      [...list.children].forEach((row, at) => (row.ariaSelected = at === current));
      if (isOpen) input.setAttribute("aria-activedescendant", `found-${current}`);
      else input.removeAttribute("aria-activedescendant");
    }

    function choose(at) {
      if (!found[at]) return;
      input.blur();
      bellroute.go(found[at].target);
    }

    function drawRow({ kind, name, detail }, at) {
      const row = Object.assign(element("div", ""), { id: `found-${at}`, role: "option" });
      row.append(element("strong", "", name), element("em", "", kind), element("span", "", detail));
      row.onmousedown = (event) => (event.preventDefault(), choose(at));
      return row;
    }

    async function ask() {
      const query = input.value;
      const answer = await post("/_search", "The search failed.", { view: bellroute.view(), query });
      if (query !== input.value || !answer) return;
      [found, current] = [answer, 0];
      const nothing = { kind: "", name: "Nothing matches", detail: "Try fewer letters." };
      list.replaceChildren(...(found.length ? found : [nothing]).map(drawRow));
      show(Boolean(query.trim()) && document.activeElement === input);
    }

    input.oninput = input.onfocus = () => (answered = ask());
    input.onblur = () => show(false);
    input.onkeydown = (event) => {
      const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (event.key === "Enter") answered.then(() => choose(current));
      if (event.key === "Escape") input.blur();
      if (!step || !found.length) return;
      event.preventDefault();
      current = (current + step + found.length) % found.length;
      show(true);
      list.children[current].scrollIntoView({ block: "nearest" });
    };
    document.getElementById("finder").replaceChildren(input, list);
  };
})();
