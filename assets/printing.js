// Shows the progress of a document that the server is making, and downloads it when it is ready.
// Closing the dialog cancels the document.
(() => {
  const { set, warn } = window.bellroute;
  const POLL_MS = 250;
  let wantedToken; // the document that the open dialog is waiting for
  let lastStartedToken;

  function download(url) {
    const link = Object.assign(document.createElement("a"), { href: url, download: "" });
    link.click();
  }

  // Polls until the document is ready and downloads it, or cancels it once it is no longer wanted.
  async function waitForDocument(token) {
    const url = `/_printing/${token}`;
    try {
      while (wantedToken === token) {
        const response = await fetch(url);
        if (!response.ok) throw new Error(await response.text());
        const { percent, ready, error } = await response.json();
        if (error) throw new Error(error);
        if (ready && wantedToken === token) {
          download(`${url}/file`);
          return;
        }
        set("printing-progress", { value: percent });
        await new Promise((resume) => setTimeout(resume, POLL_MS));
      }
      await fetch(url, { method: "DELETE" });
    } catch (error) {
      warn(error.message);
    } finally {
      if (wantedToken === token) set("printing-dialog", { opened: false });
    }
  }

  window.dash_clientside.printing = {
    // Starts waiting for the document with this token, or stops if the dialog has been closed.
    follow(token, isDialogOpen) {
      wantedToken = isDialogOpen ? token : null;
      if (!wantedToken || wantedToken === lastStartedToken) return;
      lastStartedToken = wantedToken;
      waitForDocument(wantedToken);
    },
  };
})();
