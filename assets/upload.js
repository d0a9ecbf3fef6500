// Refuse a file that is over the size limit before the browser spends minutes sending it.
for (const type of ["drop", "change"]) {
  const refuseLarge = (event) => {
    const box = event.target.closest?.("[data-most-bytes]");
    const most = Number(box?.dataset.mostBytes);
    const files = [...((event.dataTransfer || event.target).files || [])];
    const large = box && files.find((file) => file.size > most);
    if (!large) return;
    event.preventDefault();
    event.stopPropagation();
    window.bellroute.warn(`${large.name}: it is over the limit of ${most / 1e6} MB a file.`);
  };
  document.addEventListener(type, refuseLarge, { capture: true });
}
