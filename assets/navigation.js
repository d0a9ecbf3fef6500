// Keeps the page's address in step with what it shows, and goes to an address or a target.
(() => {
  const { bellroute } = window;
  const { set } = bellroute;
  const SETTLE_MS = 400; // changes that come this close together are one step for the Back button
  const SELECTED = ["trip", "stop", "student"];
  let place = {};
  let timer, isOpening;

  function address() {
    const { district, scenario, period } = bellroute.view();
    const selected = SELECTED.map((name) => [name, bellroute.selected()[name]]);
    const parts = [...Object.entries({ district, plan: scenario, ...place, period }), ...selected];
    return `#${new URLSearchParams(parts.filter(([, value]) => value != null))}`;
  }

  bellroute.writeAddress = () => {
    clearTimeout(timer);
    timer = setTimeout(() => {
      if (isOpening || !bellroute.view() || address() === location.hash) return;
      history[location.hash ? "pushState" : "replaceState"](null, "", address());
    }, SETTLE_MS);
  };

  bellroute.openAddress = async () => {
    const parts = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
    const number = (text) => (/^\d+$/.test(text) ? Number(text) : null);
    const has = (list, name) =>
      [...document.querySelectorAll(`#${list} [role=tab]`)].some((tab) => tab.textContent.toLowerCase() === name);
    if (!number(parts.district)) return bellroute.writeAddress();
    if (has("page", parts.page)) set("page", { value: parts.page });
    if (has("tabs", parts.tab)) set("tabs", { value: parts.tab });
    const scenario = number(parts.plan);
    const selected = Object.fromEntries(SELECTED.filter((name) => parts[name]).map((name) => [name, parts[name]]));
    // What was selected in a scenario that is gone means nothing in another.
    const selectedIn = (view) => (view.scenario === scenario ? selected : {});
    isOpening = true;
    await bellroute.show({ district: number(parts.district), scenario, period: parts.period }, { selectedIn });
    isOpening = false;
    bellroute.writeAddress();
  };

  bellroute.go = async ({ period, tab, school, ...selected }, zooms = true) => {
    set("page", { value: "plan" });
    if (tab) {
      document.documentElement.classList.remove("fold-tabs");
      return set("tabs", { value: tab });
    }
    if (school) {
      set("school-filter", { value: school });
      await bellroute.select({});
      return bellroute.zoomTo("school", school);
    }
    const { district, scenario, stage, period: shown } = bellroute.view();
    if (period && period !== shown) await bellroute.show({ district, scenario, stage, period });
    await bellroute.select(selected, zooms && (selected.stop || selected.student ? "place" : "trip"));
  };

  window.addEventListener("popstate", () => bellroute.view() && bellroute.openAddress());

  window.dash_clientside.navigation = {
    follow(page, tab) {
      const isOtherTab = place.tab && place.tab !== tab;
      place = { page, tab };
      bellroute.writeAddress();
      if (isOtherTab) bellroute.showSelection();
    },
    go: ({ target, zooms }) => void bellroute.go(target, zooms),
  };
})();
