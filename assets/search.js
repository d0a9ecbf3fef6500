// The search box that finds any student, stop, school, bus or address in the open scenario.
(() => {
  const { bellroute } = window;
  const { element, post } = bellroute;
  const NO_MATCH = { kind: "", name: "Nothing matches", detail: "Try typing fewer letters." };

  function createInput() {
    const input = Object.assign(element("input", ""), {
      type: "search",
      placeholder: "Find a student, stop, bus…",
      id: "search",
      role: "combobox",
      autocomplete: "off",
      ariaExpanded: false,
      ariaLabel: "Find a stop, school, bus, address or student",
    });
    input.setAttribute("aria-controls", "found");
    return input;
  }

  function createResultList() {
    const properties = { id: "found", role: "listbox", hidden: true, ariaLabel: "Search results" };
    return Object.assign(element("div", "found"), properties);
  }

  // Puts the search box and its list of results in the page.
  bellroute.addSearchBox = () => {
    const input = createInput();
    const list = createResultList();
    let results = [];
    let activeIndex = 0;
    let latestSearch = Promise.resolve();

    // Opens or closes the list, and marks the result that Enter would choose.
    function updateList(isOpen) {
      list.hidden = !isOpen;
      input.ariaExpanded = isOpen;
      [...list.children].forEach((row, index) => {
        row.ariaSelected = index === activeIndex;
      });
      if (isOpen) input.setAttribute("aria-activedescendant", `found-${activeIndex}`);
      else input.removeAttribute("aria-activedescendant");
    }

    // Shows the student, stop, school or bus at this index in the search results.
    function goToResult(index) {
      if (!results[index]) return;
      input.blur();
      bellroute.go(results[index].target);
    }

    // Builds one clickable row of the search results.
    function drawResult({ kind, name, detail }, index) {
      const row = Object.assign(element("div", ""), { id: `found-${index}`, role: "option" });
      row.append(element("strong", "", name), element("em", "", kind), element("span", "", detail));
      row.onmousedown = (event) => {
        event.preventDefault();
        goToResult(index);
      };
      return row;
    }

    // Searches for the text in the box. The answer is dropped if the text has changed since.
    async function search() {
      const query = input.value;
      const request = { view: bellroute.view(), query };
      const answer = await post("/_search", "The search failed.", request);
      if (query !== input.value || !answer) return;
      results = answer;
      activeIndex = 0;
      const rows = results.length ? results : [NO_MATCH];
      list.replaceChildren(...rows.map(drawResult));
      updateList(Boolean(query.trim()) && document.activeElement === input);
    }

    function startSearch() {
      latestSearch = search();
    }

    // Handles Enter, Escape and the arrow keys in the search box. Enter waits for the latest
    // search, so that it never chooses a result for older text.
    function handleKey(event) {
      if (event.key === "Enter") latestSearch.then(() => goToResult(activeIndex));
      if (event.key === "Escape") input.blur();
      const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (!step || !results.length) return;
      event.preventDefault();
      activeIndex = (activeIndex + step + results.length) % results.length;
      updateList(true);
      list.children[activeIndex].scrollIntoView({ block: "nearest" });
    }

    // The box and its hidden list may still name the student who is being erased.
    document.addEventListener("click", (event) => {
      if (!event.target.closest?.("#confirm-erase")) return;
      input.value = "";
      results = [];
      list.replaceChildren();
    });

    input.oninput = startSearch;
    input.onfocus = startSearch;
    input.onblur = () => updateList(false);
    input.onkeydown = handleKey;
    document.getElementById("finder").replaceChildren(input, list);
  };
})();
