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
  // It throws an error with the reason if the document cannot be made.
  window.bellroute.downloadWhenReady = async (token, isWanted, showProgress) => {
    const url = `/_printing/${token}`;
    while (isWanted()) {
      const response = await fetch(url);
      if (!response.ok) throw new Error(await response.text());
      const { percent, ready, error } = await response.json();
      if (error) throw new Error(error);
      if (ready && isWanted()) {
        download(`${url}/file`);
        return;
      }
      showProgress(percent);
      await new Promise((resume) => setTimeout(resume, POLL_MS));
    }
    await fetch(url, { method: "DELETE" });
  };

  // Shows a document's progress in the dialog, and closes that at the end.
  async function waitForDocument(token) {
    const showProgress = (percent) => set("printing-progress", { value: percent });
    try {
      await window.bellroute.downloadWhenReady(token, () => wantedToken === token, showProgress);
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
