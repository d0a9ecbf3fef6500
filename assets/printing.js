// Follows a document that the server is making, and fetches it. Closing the dialog cancels it.
(() => {
  const POLL_MS = 250;
  let followed, wanted;

  async function follow(token) {
    const address = `/_printing/${token}`;
    try {
      while (wanted === token) {
        const response = await fetch(address);
        if (!response.ok) throw new Error(await response.text());
        const { percent, ready, error } = await response.json();
        if (error) throw new Error(error);
        if (ready && wanted === token) {
          const link = { href: `${address}/file`, download: "" };
          return Object.assign(document.createElement("a"), link).click();
        }
        window.dash_clientside.set_props("printing-progress", { value: percent });
        await new Promise((resume) => setTimeout(resume, POLL_MS));
      }
      await fetch(address, { method: "DELETE" });
    } catch (error) {
      window.bellroute.warn(error.message);
    } finally {
      if (wanted === token) window.dash_clientside.set_props("printing-dialog", { opened: false });
    }
  }

  window.dash_clientside.printing = {
    follow(token, isOpen) {
      wanted = isOpen ? token : null;
      if (wanted && wanted !== followed) follow((followed = wanted));
    },
  };
})();
