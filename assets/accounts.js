// The menu under a person's name, and the dialogs in which an administrator manages accounts. The
// routes are in dashboard/web/accounts.py.
(() => {
  const { bellroute } = window;
  const { element, button } = bellroute;
  const SCHOOL_STAFF = "school staff";
  const LETTERS = "abcdefghjkmnpqrstuvwxyz23456789"; // none looks like another
  const NOT_SHARED =
    "No one can sign in yet. These accounts take effect when you start Bellroute as a shared " +
    "server. Make an administrator's account for yourself too.";

  const ask = (action, body = {}) => bellroute.askService(`/_accounts/${action}`, body);
  const plainButton = (...details) => Object.assign(button(...details), { type: "button" });

  function openDialog(title, ...contents) {
    const dialog = bellroute.openDialog("accounts", title, ...contents);
    dialog.classList.add("service-dialog");
    return dialog;
  }

  function group(className, ...children) {
    const box = element("div", className);
    box.append(...children);
    return box;
  }

  function field(label, input, ...after) {
    const row = element("label", "");
    row.append(element("strong", "", label), input);
    return group("field", row, ...after);
  }

  function fieldset(legend, ...children) {
    const box = element("fieldset", "");
    box.append(element("legend", "", legend), ...children);
    return box;
  }

  // Builds a radio button or a checkbox.
  function choice(type, name, { value, label, help = "" }, checked) {
    const row = element("label", "choice");
    const input = Object.assign(element("input", ""), { type, name, value, checked });
    row.append(input, element("span", "", label), element("span", "about", help));
    return row;
  }

  function madeUpPassword() {
    const numbers = crypto.getRandomValues(new Uint32Array(16));
    const letters = Array.from(numbers, (number) => LETTERS[number % LETTERS.length]);
    return letters.join("").match(/.{4}/g).join("-");
  }

  // Builds the box for a password to hand to someone. It is readable, and starts with a random one.
  function passwordField(label, shortest) {
    const input = Object.assign(element("input", "password"), { name: "password", required: true });
    // A browser's spelling check may send the text away.
    Object.assign(input, { value: madeUpPassword(), autocomplete: "off", spellcheck: false });
    const help =
      `Copy this one, or type another of at least ${shortest} characters. It is not shown again. ` +
      "They can change it after they sign in.";
    return field(label, input, element("p", "about", help));
  }

  // Builds the choice of a district and its schools. Only school staff have those.
  function schoolFields(districts, account) {
    const select = Object.assign(element("select", ""), { name: "district" });
    select.append(...districts.map(({ label, value }) => new Option(label, value)));
    const hasDistrict = districts.some(({ value }) => value === account.district);
    select.value = hasDistrict ? account.district : bellroute.view().district;
    const list = element("div", "schools");
    select.onchange = async () => {
      const district = Number(select.value);
      list.replaceChildren(element("p", "about", "One moment…"));
      const { schools, problem } = await ask("schools", { district });
      if (district !== Number(select.value)) return;
      if (problem) return list.replaceChildren(bellroute.drawProblem(problem));
      const held = district === account.district ? account.schools : [];
      const isHeld = ({ value }) => held.includes(value);
      list.replaceChildren(...schools.map((it) => choice("checkbox", "schools", it, isHeld(it))));
    };
    select.onchange();
    return group("for-staff", field("District", select), fieldset("Schools", list));
  }

  function accessFields({ roles, districts }, account) {
    const isHeld = ({ value }) => value === account.role;
    const choices = roles.map((role) => choice("radio", "role", role, isHeld(role)));
    return [fieldset("Role", ...choices), schoolFields(districts, account)];
  }

  // Opens a form that posts its fields to the route `action`, and then goes back to the list.
  // `doneText` is given what was sent, and returns what to say above that list.
  function showForm({ title, fields, verb, action, account, doneText }) {
    const form = Object.assign(element("form", "account-form"), { method: "post" });
    const status = element("div", "");
    const submit = element("button", action === "remove" ? "primary danger" : "primary", verb);
    const cancel = plainButton("Cancel", () => showAccounts());
    form.append(group("effect", ...fields), status, group("buttons", cancel, submit));
    form.oninput = () => status.replaceChildren();
    form.onsubmit = async (event) => {
      event.preventDefault();
      const values = new FormData(form);
      const sent = { ...Object.fromEntries(values), schools: values.getAll("schools") };
      submit.disabled = true;
      const { problem } = await ask(action, { ...sent, account: account?.id });
      submit.disabled = false;
      if (problem) status.replaceChildren(bellroute.drawProblem(problem));
      else if (account?.is_you) location.reload(); // the page may have lost some rights
      else showAccounts(doneText(sent));
    };
    openDialog(title, form);
    form.querySelector("[name=name], [name=password]")?.select();
  }

  function showAdding(listing) {
    const name = Object.assign(element("input", ""), { name: "name", required: true });
    name.autocomplete = "off";
    const help = element("p", "about", "They sign in with this, and the history shows it.");
    const role = listing.accounts.length ? SCHOOL_STAFF : "administrator";
    showForm({
      title: "Add an account",
      fields: [
        field("Name", name, help),
        passwordField("Password", listing.shortest_password),
        ...accessFields(listing, { role }),
      ],
      verb: "Add",
      action: "add",
      doneText: (sent) => `${sent.name} has an account.`,
    });
  }

  const showChanging = (account, listing) =>
    showForm({
      title: `Change what ${account.name} can do`,
      fields: accessFields(listing, account),
      verb: "Save",
      action: "change",
      account,
      doneText: () => `The change to ${account.name}'s account is in effect.`,
    });

  const showResetting = (account, listing) =>
    showForm({
      title: `Reset the password of ${account.name}`,
      fields: [passwordField("New password", listing.shortest_password)],
      verb: "Reset",
      action: "password",
      account,
      doneText: () => `${account.name} has the new password, and is signed out everywhere.`,
    });

  function showRemoving(account) {
    const [they, their] = account.is_you ? ["You", "Your"] : ["They", "Their"];
    const text = `${they} are signed out at once. ${their} name stays in the history.`;
    showForm({
      title: `Remove the account of ${account.name}?`,
      fields: [element("p", "", text)],
      verb: "Remove the account",
      action: "remove",
      account,
      doneText: () => `The account of ${account.name} is removed.`,
    });
  }

  function drawAccount(account, listing) {
    const name = element("strong", "", account.is_you ? `${account.name} (you)` : account.name);
    const text = group("text", name, element("span", "", account.about));
    if (account.caution) text.append(element("p", "line caution", account.caution));
    const actions = { "Reset password": showResetting, Change: showChanging, Remove: showRemoving };
    if (account.is_you) delete actions["Reset password"];
    const buttons = Object.entries(actions).map(([label, show]) => {
      const control = button(label, () => show(account, listing));
      return Object.assign(control, { ariaLabel: `${label}: ${account.name}` });
    });
    return group("service-row", text, ...buttons);
  }

  // Opens the list of accounts, below any `news` of what was just done.
  async function showAccounts(news = "") {
    const body = group("effect", element("p", "about", "One moment…"));
    const buttons = group("buttons", button("Close", () => dialog.close()));
    const status = Object.assign(element("p", "news", news), { role: "status" });
    const dialog = openDialog("Accounts", status, body, buttons);
    const listing = await ask("list");
    if (listing.problem) return body.replaceChildren(bellroute.drawProblem(listing.problem));
    body.replaceChildren(...listing.accounts.map((account) => drawAccount(account, listing)));
    if (!listing.is_shared) body.prepend(element("p", "about", NOT_SHARED));
    buttons.append(button("Add an account", () => showAdding(listing), "primary"));
  }

  document.addEventListener("click", ({ target }) => {
    if (target.closest?.("#open-accounts")) showAccounts();
    else if (target.closest?.("#change-password")) location.assign("/password");
    else if (target.closest?.("#sign-out")) bellroute.signOut();
  });
})();
