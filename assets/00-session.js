// Adds the session's token to every request that the page makes, Dash's included, and goes to the
// sign-in page when the server says that the session has ended.
(() => {
  const plainFetch = window.fetch.bind(window);
  let isLeaving = false;

  // A shared server puts the token in the page. Otherwise it was stored when the link was opened.
  const sessionToken = () =>
    document.querySelector("meta[name=csrf-token]")?.content ??
    localStorage.getItem("session-token");

  // Returns the page to go to, if this answer means that the dashboard is no longer of any use.
  function pageAfter({ status, headers }) {
    if (status === 401) return `/sign-in?ended${location.hash}`;
    return status === 403 ? headers.get("Location") : null;
  }

  window.fetch = async (resource, options = {}) => {
    const url = new URL(resource.url ?? resource, location.href);
    if (url.origin !== location.origin) return plainFetch(resource, options);
    const headers = new Headers(options.headers ?? resource.headers);
    headers.set("X-CSRFToken", sessionToken() ?? "");
    const response = await plainFetch(resource, { ...options, headers });
    const nextPage = pageAfter(response);
    if (!nextPage) return response;
    if (!isLeaving) location.replace(nextPage);
    isLeaving = true;
    return new Promise(() => {}); // so that the page shows no other error while it leaves
  };

  // Saves any settings that are being typed, and ends the session.
  window.bellroute ??= {};
  window.bellroute.signOut = async () => {
    await window.bellroute.saveSettings();
    isLeaving = true;
    const form = Object.assign(document.createElement("form"), { method: "post", hidden: true });
    form.action = "/sign-out";
    const field = document.createElement("input");
    form.append(Object.assign(field, { name: "csrf_token", value: sessionToken() }));
    document.body.append(form);
    form.submit();
  };
})();
