// Says so when no frames come: in a banner over a page of its own, and in a notebook inside the widget.
import { create, ownAddress, standalone, xsrf } from "./dom.js";

const NEXT_PAGE_TIME = 20000; // ms
const POLL_GAP = 2000;
const POLL_PATIENCE = 5000;
const MOST_SILENT_POLLS = 2;

const LOST = "The connection to the simulator is lost. If it does not come back: ";
const SILENT = "The simulator does not answer. It may only be busy. If it does not come back: ";
const KERNEL_GONE = "The kernel was restarted or has stopped. Run this cell again to go on.";
const KERNEL_SILENT = "The kernel does not answer. It may be busy with a cell, or the connection may be lost.";

function createAlert(parent) {
  const alert = create("div", { className: "lo-lost", hidden: true }, parent);
  alert.setAttribute("role", "alert");
  return alert;
}

// An alert is read out at every change.
function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

export function tellInNotebook({ root, line, signal }) {
  if (standalone) return;
  let alert;
  const update = () => {
    if (line.dead || line.isSilent) {
      alert ??= Object.assign(createAlert(root), { hidden: false });
      setText(alert, line.dead ? KERNEL_GONE : KERNEL_SILENT);
    } else {
      alert?.remove();
      alert = undefined;
    }
    if (line.dead) for (const part of root.children) part.inert = part !== alert;
  };
  line.addEventListener("change", update, { signal });
  update();
}

function wayBack(model) {
  if (!model.get("owns_page")) {
    const relaunch = model.get("relaunch_link"); // on Binder, this page's own server is gone for good
    if (relaunch) return { href: relaunch, text: "Open this page on a new server" };
    return { href: location.href, text: "Reload" };
  }
  const { query, link, whole } = model.get("frame");
  const href = link || ownAddress(query);
  if (whole === false) return { href, text: "Start again with these settings (the moment is too big for a link)" };
  return { href, text: "Resume at this moment" };
}

// Asks the server and not the kernel, so that a hub's idle limit works as its owners meant.
async function serverAnswers(kernel) {
  const address = `${kernel.serverSettings.baseUrl}api/kernels/${kernel.id}?no_track_activity=1`;
  const headers = { "X-XSRFToken": xsrf() }; // a hub refuses a request without it
  const answer = await fetch(address, { headers, signal: AbortSignal.timeout(POLL_PATIENCE) }).catch(() => null);
  return Boolean(answer?.ok);
}

// One for the page, which watches the lines of all its widgets.
class Banner {
  lines = new Set();
  element = createAlert(document.body);
  words = create("span", {}, this.element);
  link = create("a", {}, this.element);
  silentPolls = 0;
  heardAt = -Infinity;
  leftAt = -Infinity;

  constructor(model, firstLine) {
    this.model = model;
    setInterval(() => this.poll(firstLine), POLL_GAP);
    addEventListener("beforeunload", () => {
      this.leftAt = performance.now();
    });
    addEventListener("pageshow", ({ persisted }) => {
      if (persisted) location.reload(); // a page that comes back from the browser's history has lost its kernel
    });
  }

  get isCutOff() {
    return this.silentPolls >= MOST_SILENT_POLLS;
  }

  hear() {
    this.silentPolls = 0;
    this.heardAt = performance.now();
  }

  async poll(line) {
    if (line.kernel.isDisposed) return;
    const askedAt = performance.now();
    if (await serverAnswers(line.kernel)) {
      // The server is back. The socket may be dead unnoticed, or wait minutes for its next try.
      if (this.isCutOff) line.reconnect();
      this.hear();
    } else if (askedAt > this.heardAt) {
      this.silentPolls += 1;
    }
    this.update();
  }

  update() {
    if (performance.now() < this.leftAt + NEXT_PAGE_TIME) return;
    const lines = [...this.lines];
    const isLost = this.isCutOff || lines.some((line) => line.dead || (line.silence > 1 && !line.isConnected));
    const { href, text } = wayBack(this.model);
    this.link.href = href;
    setText(this.link, text);
    setText(this.words, isLost ? LOST : SILENT);
    this.element.hidden = !isLost && !lines.some((line) => line.isSilent);
  }
}

export function tellOnPage({ model, line, signal }) {
  if (!standalone || !line.kernel) return;
  globalThis.loVizBanner ??= new Banner(model, line); // each widget has a copy of this script
  const banner = globalThis.loVizBanner;
  banner.lines.add(line);
  model.on("change:frame", () => banner.hear());
  line.addEventListener("change", () => banner.update());
  signal.addEventListener("abort", () => banner.lines.delete(line));
}
