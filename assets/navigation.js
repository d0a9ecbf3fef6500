// Keeps the page's address in step with what it shows, and goes to an address or a target.
(() => {
  const { bellroute } = window;
  const set = (id, properties) => window.dash_clientside.set_props(id, properties);
  const SETTLE_MS = 400;
  const PATIENCE_MS = 15000;
  let shown, wanted, timer;

  function addressOf({ view, page, tab }) {
    const { trip, place } = bellroute.selected();
    const parts = { district: view.district, plan: view.scenario, page, tab, period: view.period, trip, place };
    return `#${new URLSearchParams(Object.entries(parts).filter(([, own]) => own != null))}`;
  }

  // One step towards what is wanted. Each comes back through `follow`, which takes the next.
  function advance() {
    const { view } = shown;
    const { district, plan, period, asked, selection, zoom } = wanted;
    const isOpen = !district || (view.district === district && view.scenario === plan);
    if (!isOpen && !asked.plan) {
      asked.plan = view;
      return set("wanted-plan", { data: { district, plan, sent: Date.now() } });
    }
    if (!isOpen && asked.plan === view) return;
    if (isOpen && period && view.period && period !== view.period) {
      if (!asked.period) set("period", { value: period });
      asked.period ??= view;
      if (asked.period === view) return;
    }
    wanted = null;
    // What was selected in a plan that is gone means nothing in another.
    setTimeout(() => bellroute.select(isOpen ? selection : {}, zoom), 50);
  }

  function want(goal) {
    wanted = { ...goal, asked: {} };
    const own = wanted;
    setTimeout(() => wanted === own && (wanted = null), PATIENCE_MS);
    advance();
  }

  function openAddress() {
    const parts = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
    const number = (text) => (/^\d+$/.test(text) ? Number(text) : undefined);
    const has = (list, name) => [...document.querySelectorAll(`#${list} [role=tab]`)].some(
      (own) => own.textContent.toLowerCase() === name,
    );
    if (!number(parts.district)) return;
    if (has("page", parts.page)) set("page", { value: parts.page });
    if (has("tabs", parts.tab)) set("tabs", { value: parts.tab });
    const selection = JSON.parse(JSON.stringify({ trip: parts.trip, place: number(parts.place) }));
    want({ district: number(parts.district), plan: number(parts.plan) ?? null, period: parts.period, selection });
  }

  bellroute.go = ({ period, tab, school, ...selection }) => {
    set("page", { value: "plan" });
    if (tab) {
      document.documentElement.classList.remove("fold-tabs");
      set("tabs", { value: tab });
    } else if (school) {
      set("school-filter", { value: school });
      bellroute.select({}).then(() => bellroute.zoomTo("school", school));
    } else {
      const isPlace = selection.place !== undefined || selection.student !== undefined;
      want({ period, selection, zoom: isPlace ? "place" : "trip" });
    }
  };

  window.addEventListener("popstate", () => shown && openAddress());

  window.dash_clientside.navigation = {
    follow(view, page, tab) {
      if (!view) return;
      const isFirst = !shown;
      shown = { view, page, tab };
      if (isFirst) {
        bellroute.addSearchBox();
        openAddress();
      } else if (wanted) advance();
      clearTimeout(timer);
      timer = setTimeout(() => {
        const address = addressOf(shown);
        if (wanted || address === location.hash) return;
        history[location.hash ? "pushState" : "replaceState"](null, "", address);
      }, SETTLE_MS);
    },
    go: ({ target }) => void bellroute.go(target),
  };
})();
