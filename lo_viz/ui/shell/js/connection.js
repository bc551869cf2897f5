const NEXT_PAGE_TIME = 20000;

// Sends the kernel nothing, so that a hub's idle limit works as its owners meant.
function watchConnection({ model, line, signal }) {
  const kernel = model.widget_manager?.kernel;
  if (!standalone || !kernel || document.querySelector(".lo-lost")) return;
  const banner = create("div", { className: "lo-lost", hidden: true }, document.body);
  banner.setAttribute("role", "alert");
  create("span", { textContent: "The connection to the simulator is lost. If it does not come back: " }, banner);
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
    if (kernel.isDisposed) return;
    const headers = { "X-XSRFToken": xsrf() }; // a hub refuses a request without it
    const answer = await fetch(address, { headers, signal: AbortSignal.timeout(5000) }).catch(() => null);
    // The server is back. The socket may be dead unnoticed, or wait minutes for its next try.
    if (answer?.ok && !dead && (silent >= 2 || kernel.connectionStatus !== "connected")) line.reconnect();
    silent = answer?.ok ? 0 : silent + 1;
    update();
  }, 2000);
  kernel.statusChanged.connect(() => /dead|restarting/.test(kernel.status) && update());
  kernel.connectionStatusChanged.connect(() => setTimeout(update, kernel.connectionStatus === "connected" ? 0 : 1000));
  // A page that comes back from the browser's history has lost its kernel.
  addEventListener("pageshow", (event) => event.persisted && location.reload(), { signal });
  signal.addEventListener("abort", () => clearInterval(poll));
}
