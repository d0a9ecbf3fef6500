// Searches a school's page, switches among its lists, and keeps it current while it is left open.
(() => {
  const CHECK_MILLISECONDS = 30_000;
  const PATIENCE_MILLISECONDS = 25_000;
  const byId = (id) => document.getElementById(id);
  const all = (selector) => [...document.querySelectorAll(selector)];
  const main = () => document.querySelector("main");
  const unreportedPrintings = [];
  let checkedAt = new Date();
  let chosenList;
  let isChecking = false;

  // Drops case, accents and apostrophes, so that "obrien" finds O’Brien.
  const plain = (text) => text.normalize("NFD").replace(/[\p{M}'’.]/gu, "").toLowerCase();

  function draw() {
    if (!byId("search")) return;
    const words = plain(byId("search").value).split(/[\s,-]+/).filter(Boolean);
    const shown = words.length ? "students" : (chosenList ?? all("[data-first]")[0].id);
    all(".tools")[0].hidden = false;
    for (const section of all("main section")) section.hidden = section.id !== shown;
    for (const button of all("[data-shows]")) {
      button.setAttribute("aria-pressed", button.dataset.shows === shown);
    }
    let count = 0;
    for (const card of all("#students article")) {
      const name = plain(card.querySelector("h3").textContent);
      card.hidden = !words.every((word) => name.includes(word));
      if (!card.hidden) count += 1;
    }
    const students = `${count} ${count === 1 ? "student" : "students"}`;
    byId("found").textContent =
      words.length && !count ? "No student on this school’s bus list has that name." : students;
  }

  // Takes the children off the screen at once, in case the server does not answer.
  function leave() {
    main()?.remove();
    location.reload();
  }

  // Returns the answer's text, or null if this person may no longer have it.
  async function read(url) {
    const signal = AbortSignal.timeout(PATIENCE_MILLISECONDS);
    const response = await fetch(url, { signal });
    if (response.status >= 500) throw new Error(response.statusText);
    return response.ok ? response.text() : null;
  }

  // Puts a newer page in this one's place. The search and the open list stay within one day.
  function show(html) {
    const newer = new DOMParser().parseFromString(html, "text/html").querySelector("main");
    const isSameDay = newer.dataset.today === main().dataset.today;
    const typed = byId("search")?.value ?? "";
    const isTyping = document.activeElement === byId("search");
    // A parsed page has no scripts running, so it would show what is meant for a browser with none.
    for (const fallback of newer.querySelectorAll("noscript")) fallback.remove();
    main().replaceWith(newer);
    if (!isSameDay) chosenList = undefined;
    if (isSameDay && byId("search")) byId("search").value = typed;
    draw();
    if (isTyping) byId("search")?.focus({ preventScroll: true });
  }

  function showOffline() {
    const isOld = checkedAt.toDateString() !== new Date().toDateString();
    const time = checkedAt.toLocaleTimeString([], { hour: "numeric", minute: "2-digit" });
    main().style.display = isOld ? "none" : "";
    byId("offline").textContent = isOld
      ? "Bellroute cannot be reached, so today’s rides cannot be shown. Call the transportation office."
      : `Bellroute cannot be reached. Changes made since ${time} are not shown.`;
    byId("offline").hidden = false;
  }

  // Has the server log each printing. One that cannot reach it waits for the next check.
  function reportPrintings() {
    for (const url of unreportedPrintings.splice(0)) {
      const tryLater = () => unreportedPrintings.push(url);
      fetch(url, { method: "POST", keepalive: true }).then(
        ({ status }) => status >= 500 && tryLater(),
        tryLater,
      );
    }
  }

  async function check() {
    if (isChecking || document.hidden || !main()) return;
    isChecking = true;
    try {
      const stamp = await read(main().dataset.stampUrl);
      if (stamp !== main().dataset.stamp) {
        const html = stamp && (await read(location.href));
        if (html) show(html);
        else return leave();
      }
      reportPrintings();
      checkedAt = new Date();
      main().style.display = "";
      byId("offline").hidden = true;
    } catch {
      showOffline();
    } finally {
      isChecking = false;
    }
  }

  document.addEventListener("input", ({ target }) => target.id === "search" && draw());
  document.addEventListener("change", ({ target }) => {
    if (target.matches(".choices select")) target.form.submit();
  });
  document.addEventListener("click", async ({ target }) => {
    if (target.id === "print") {
      await check();
      window.print();
    }
    const list = target.closest("[data-shows]")?.dataset.shows;
    if (!list) return;
    chosenList = list;
    byId("search").value = "";
    draw();
  });
  // The browser's own Print command prints the dismissal list too.
  window.addEventListener("beforeprint", () => {
    if (byId("print")) unreportedPrintings.push(main().dataset.printedUrl);
    reportPrintings();
  });
  document.addEventListener("visibilitychange", check);
  window.addEventListener("online", check);
  // The Back button must not bring the list back after its reader has signed out.
  window.addEventListener("pageshow", ({ persisted }) => persisted && leave());
  setInterval(check, CHECK_MILLISECONDS);
  draw();
})();
