// Alerts the user when frames stop arriving: with a banner under Voila, or inside the widget in a notebook.
import { create, pageAddress, standalone, xsrf } from "./dom.js";

const NAVIGATION_GRACE = 20000; // ms
const POLL_INTERVAL = 2000;
const POLL_TIMEOUT = 5000;
const MAX_FAILED_POLLS = 2;

const LOST = "The connection to the simulator was lost. If it does not recover: ";
const UNRESPONSIVE = "The simulator is not responding. It may just be busy. If it does not recover: ";
const KERNEL_GONE = "The kernel was restarted or has stopped. Run this cell again to continue.";
const KERNEL_UNRESPONSIVE = "The kernel is not responding. It may be running a cell, or the connection may be lost.";

function createAlert(parent) {
  const alert = create("div", { className: "lo-lost", hidden: true }, parent);
  alert.setAttribute("role", "alert");
  return alert;
}

// Screen readers announce an alert on every change, so avoid redundant updates.
function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

export function alertInNotebook({ root, connection, signal }) {
  if (standalone) return;
  let alert;
  const update = () => {
    if (connection.dead || connection.isUnresponsive) {
      alert ??= Object.assign(createAlert(root), { hidden: false });
      setText(alert, connection.dead ? KERNEL_GONE : KERNEL_UNRESPONSIVE);
    } else {
      alert?.remove();
      alert = undefined;
    }
    if (connection.dead) for (const part of root.children) part.inert = part !== alert;
  };
  connection.addEventListener("change", update, { signal });
  update();
}

function recoveryLink(model) {
  if (!model.get("owns_page")) {
    const relaunch = model.get("relaunch_link"); // on Binder, this page's server never comes back
    if (relaunch) return { href: relaunch, text: "Open this page on a new server" };
    return { href: location.href, text: "Reload" };
  }
  const { query, link, whole } = model.get("frame");
  const href = link || pageAddress(query);
  if (whole === false) return { href, text: "Restart with these settings (the current state is too large for a link)" };
  return { href, text: "Resume at this moment" };
}

// Polls the server instead of the kernel, so that a hub can still cull idle kernels.
async function serverResponds(kernel) {
  const address = `${kernel.serverSettings.baseUrl}api/kernels/${kernel.id}?no_track_activity=1`;
  const headers = { "X-XSRFToken": xsrf() }; // a hub rejects requests without it
  const response = await fetch(address, { headers, signal: AbortSignal.timeout(POLL_TIMEOUT) }).catch(() => null);
  return Boolean(response?.ok);
}

// The page's single banner, which watches the connections of all its widgets.
class Banner {
  connections = new Set();
  element = createAlert(document.body);
  message = create("span", {}, this.element);
  link = create("a", {}, this.element);
  failedPolls = 0;
  lastContactAt = -Infinity;
  leftAt = -Infinity;

  constructor(model, firstConnection) {
    this.model = model;
    setInterval(() => this.poll(firstConnection), POLL_INTERVAL);
    addEventListener("beforeunload", () => {
      this.leftAt = performance.now();
    });
    addEventListener("pageshow", ({ persisted }) => {
      if (persisted) location.reload(); // a page restored from the back/forward cache has lost its kernel
    });
  }

  get isServerUnreachable() {
    return this.failedPolls >= MAX_FAILED_POLLS;
  }

  recordContact() {
    this.failedPolls = 0;
    this.lastContactAt = performance.now();
  }

  async poll(connection) {
    if (connection.kernel.isDisposed) return;
    const sentAt = performance.now();
    if (await serverResponds(connection.kernel)) {
      // The server is back, but the socket may have died unnoticed, or its next retry may be minutes away.
      if (this.isServerUnreachable) connection.reconnect();
      this.recordContact();
    } else if (sentAt > this.lastContactAt) {
      this.failedPolls += 1;
    }
    this.update();
  }

  update() {
    if (performance.now() < this.leftAt + NAVIGATION_GRACE) return;
    const connections = [...this.connections];
    const isDown = (connection) => connection.dead || (connection.secondsWaiting > 1 && !connection.isConnected);
    const isLost = this.isServerUnreachable || connections.some(isDown);
    const { href, text } = recoveryLink(this.model);
    this.link.href = href;
    setText(this.link, text);
    setText(this.message, isLost ? LOST : UNRESPONSIVE);
    this.element.hidden = !isLost && !connections.some((connection) => connection.isUnresponsive);
  }
}

export function alertOnPage({ model, connection, signal }) {
  if (!standalone || !connection.kernel) return;
  globalThis.loVizBanner ??= new Banner(model, connection); // each widget loads its own copy of this script
  const banner = globalThis.loVizBanner;
  banner.connections.add(connection);
  model.on("change:frame", () => banner.recordContact());
  connection.addEventListener("change", () => banner.update());
  signal.addEventListener("abort", () => banner.connections.delete(connection));
}
