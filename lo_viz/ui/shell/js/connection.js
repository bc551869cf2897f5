// Monitors the connection to the kernel, detects overdue frames, and recovers after a disconnection.
import { standalone } from "./dom.js";

const RESTORE_TIMEOUT = 5000; // ms after which the widget manager stops waiting for the widgets' state
// These delays are in seconds, counted by a timer, so that a busy or sleeping browser does not cause a false timeout.
const RESEND_AFTER = 2;
const ALERT_AFTER = 6;
const FIRST_RETRY_DELAY = 8; // before the first attempt to reconnect
const MAX_RETRY_DELAY = 32;

// The state of the connection to the kernel. It emits "lost" on every disconnection, however short,
// "overdue" when an expected frame is late, and "change" when its state may have changed.
export class Connection extends EventTarget {
  ready = true; // connected, with the widgets' state restored, so messages can be sent
  dead = false; // the kernel has stopped or restarted, which is permanent
  secondsWaiting = null; // for an expected frame; null if none is expected
  retryDelay = FIRST_RETRY_DELAY;
  nextRetry = FIRST_RETRY_DELAY;

  constructor({ model, send, signal }) {
    super();
    Object.assign(this, { model, send, manager: model.widget_manager, kernel: model.widget_manager?.kernel });
    if (!this.kernel) return;
    const listen = (source, action) => {
      source?.connect(action);
      signal.addEventListener("abort", () => source?.disconnect(action));
    };
    listen(this.kernel.connectionStatusChanged, () => this.onConnection());
    listen(this.kernel.statusChanged, () => this.onStatus());
    listen(this.manager.restored, () => this.resume());
    model.on("change:frame", () => this.onFrame());
    const timer = setInterval(() => this.checkTimeouts(), 1000);
    signal.addEventListener("abort", () => clearInterval(timer));
    this.expectFrame(); // the kernel may have stopped while the page was loading
  }

  get isConnected() {
    return this.kernel.connectionStatus === "connected";
  }

  get isUnresponsive() {
    return this.secondsWaiting >= ALERT_AFTER;
  }

  // While the page is idle, reconnecting could interrupt a long export or the other cells of a notebook.
  get mayReconnect() {
    const isPlaying = this.model.get("frame").wait != null;
    return isPlaying || (standalone && this.kernel.status !== "busy");
  }

  expectFrame() {
    this.secondsWaiting ??= 0;
  }

  reconnect() {
    if (this.dead || this.kernel.isDisposed) return;
    this.nextRetry = this.secondsWaiting + this.retryDelay;
    this.kernel.reconnect().catch(() => {});
  }

  onFrame() {
    this.secondsWaiting = this.ready ? null : 0;
    this.retryDelay = FIRST_RETRY_DELAY;
    this.nextRetry = FIRST_RETRY_DELAY;
    this.dispatchEvent(new Event("change"));
  }

  checkTimeouts() {
    if (this.secondsWaiting === null || this.dead) return;
    this.secondsWaiting += 1;
    if (this.secondsWaiting === RESEND_AFTER && this.ready) {
      this.send("resend"); // not every click leads to a frame
      this.dispatchEvent(new Event("overdue"));
    }
    if (this.secondsWaiting >= this.nextRetry && this.mayReconnect) {
      this.retryDelay = Math.min(2 * this.retryDelay, MAX_RETRY_DELAY); // back off, so that a slow attempt can finish
      this.reconnect();
    }
    this.dispatchEvent(new Event("change"));
  }

  onStatus() {
    if (!/dead|restarting/.test(this.kernel.status)) return;
    this.dead = true;
    this.ready = false;
    this.dispatchEvent(new Event("change"));
  }

  onConnection() {
    clearTimeout(this.restoreTimer);
    if (this.dead) return;
    if (this.isConnected) this.restoreTimer = setTimeout(() => this.resume(), RESTORE_TIMEOUT);
    else this.onLoss();
  }

  // Messages in flight are lost with the connection. The widget manager fetches all state after reconnecting, but
  // a widget that still awaits the reply to its last change sends nothing more and ignores updates.
  onLoss() {
    this.ready = false;
    this.expectFrame();
    this.manager._kernelRestoreInProgress = false; // an interrupted restore would block the next one
    for (const promise of Object.values(this.manager._models ?? {})) promise.then(forgetPendingChanges);
    this.dispatchEvent(new Event("lost"));
  }

  resume() {
    clearTimeout(this.restoreTimer);
    if (this.dead || !this.isConnected) return;
    this.ready = true;
    this.send("resend"); // the restored state may have overwritten a newer frame
  }
}

function forgetPendingChanges(widget) {
  Object.assign(widget, { _pending_msgs: 0, _msg_buffer: null, _msg_buffer_callbacks: null });
  widget._expectedEchoMsgIds?.clear();
}

// An idle page expects no frame until the user does something.
export function expectFrameAfterInput({ root, connection, signal }) {
  for (const type of ["click", "change"]) root.addEventListener(type, () => connection.expectFrame(), { signal });
}
