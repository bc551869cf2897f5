// Sends the kernel nothing, so that a hub's idle limit works as its owners meant.
import { create, ownAddress, standalone, xsrf } from "./dom.js";

const NEXT_PAGE_TIME = 20000; // ms
const POLL_GAP = 2000;
const MOST_SILENT_POLLS = 2;

function createBanner() {
  const banner = create("div", { className: "lo-lost", hidden: true }, document.body);
  banner.setAttribute("role", "alert");
  create("span", { textContent: "The connection to the simulator is lost. If it does not come back: " }, banner);
  create("a", {}, banner);
  return banner;
}

function wayBack(model) {
  if (!model.get("owns_page")) {
    const relaunch = model.get("relaunch_link"); // on Binder, this page's own server is gone for good
    if (relaunch) return { href: relaunch, textContent: "Open this page on a new server" };
    return { href: location.href, textContent: "Reload" };
  }
  const { query, link, whole } = model.get("frame");
  const href = link || ownAddress(query);
  if (whole === false) return { href, textContent: "Start again with these settings (the moment is too big for a link)" };
  return { href, textContent: "Resume at this moment" };
}

async function serverAnswers(kernel) {
  const address = `${kernel.serverSettings.baseUrl}api/kernels/${kernel.id}?no_track_activity=1`;
  const headers = { "X-XSRFToken": xsrf() }; // a hub refuses a request without it
  const answer = await fetch(address, { headers, signal: AbortSignal.timeout(5000) }).catch(() => null);
  return Boolean(answer?.ok);
}

export function watchConnection({ model, line, signal }) {
  const kernel = model.widget_manager?.kernel;
  if (!standalone || !kernel || document.querySelector(".lo-lost")) return;
  const banner = createBanner();
  let dead = false;
  let silentPolls = 0;
  let leftAt = -Infinity;

  const hasDied = () => /dead|restarting/.test(kernel.status);
  const isConnected = () => kernel.connectionStatus === "connected";
  const isCutOff = () => silentPolls >= MOST_SILENT_POLLS || !isConnected();

  function update() {
    dead ||= hasDied();
    const link = banner.querySelector("a");
    const { href, textContent } = wayBack(model);
    link.href = href;
    if (link.textContent !== textContent) link.textContent = textContent; // an alert is read out at every change
    const leaving = performance.now() - leftAt < NEXT_PAGE_TIME;
    if (!leaving) banner.hidden = !dead && !isCutOff();
  }

  async function poll() {
    if (kernel.isDisposed) return;
    if (await serverAnswers(kernel)) {
      // The server is back. The socket may be dead unnoticed, or wait minutes for its next try.
      if (!dead && isCutOff()) line.reconnect();
      silentPolls = 0;
    } else {
      silentPolls += 1;
    }
    update();
  }

  function onLeaving() {
    leftAt = performance.now();
  }

  // A page that comes back from the browser's history has lost its kernel.
  function onShow({ persisted }) {
    if (persisted) location.reload();
  }

  kernel.statusChanged.connect(() => {
    if (hasDied()) update();
  });
  kernel.connectionStatusChanged.connect(() => setTimeout(update, isConnected() ? 0 : 1000));
  addEventListener("beforeunload", onLeaving, { signal });
  addEventListener("pageshow", onShow, { signal });
  const timer = setInterval(poll, POLL_GAP);
  signal.addEventListener("abort", () => clearInterval(timer));
}
