const NEXT_PAGE_TIME = 20000;

// Sends the kernel nothing, so that a hub's idle limit works as its owners meant.
function watchConnection({ model, signal }) {
  const kernel = model.widget_manager?.kernel;
  if (!standalone || !kernel || document.querySelector(".lo-lost")) return;
  const banner = create("div", { className: "lo-lost", hidden: true }, document.body);
  banner.setAttribute("role", "alert");
  create("span", { textContent: "The connection to the simulator is lost. " }, banner);
  const resume = create("a", { textContent: model.get("owns_page") ? "Resume at this moment" : "Reload" }, banner);
  let dead = false, silent = 0, leftAt = -Infinity;
  addEventListener("beforeunload", () => (leftAt = performance.now()), { signal });
  const update = () => {
    dead ||= /dead|restarting/.test(kernel.status);
    const { query, link, whole } = model.get("frame");
    resume.href = (model.get("owns_page") && (link || ownAddress(query))) || location.href;
    if (whole === false) resume.textContent = "Start again with these settings (the moment is too big for a link)";
    const leaving = performance.now() - leftAt < NEXT_PAGE_TIME;
    banner.hidden = leaving ? banner.hidden : !dead && silent < 2 && kernel.connectionStatus === "connected";
  };
  const address = `${kernel.serverSettings.baseUrl}api/kernels/${kernel.id}?no_track_activity=1`;
  const poll = setInterval(async () => {
    const answer = await fetch(address, { signal: AbortSignal.timeout(5000) }).catch(() => null);
    silent = answer?.ok ? 0 : silent + 1;
    update();
  }, 2000);
  kernel.statusChanged.connect(() => /dead|restarting/.test(kernel.status) && update());
  kernel.connectionStatusChanged.connect(() => kernel.connectionStatus !== "connected" && setTimeout(update, 1000));
  // A page that comes back from the browser's history has lost its kernel.
  addEventListener("pageshow", (event) => event.persisted && location.reload(), { signal });
  signal.addEventListener("abort", () => clearInterval(poll));
}
