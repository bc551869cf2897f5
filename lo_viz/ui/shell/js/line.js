// The line to the kernel: whether it is up, whether the frames that are due come, and what is mended after a drop.
import { standalone } from "./dom.js";

const RESTORE_TIME = 5000; // ms after which the widgets' manager gives up waiting for their state
// Waits are counted in seconds of a running page, so that a busy or sleeping browser does not blame the line.
const SILENCE_TO_ASK = 2;
const SILENCE_TO_TELL = 6;
const FIRST_PATIENCE = 8; // before a new connection is tried
const MOST_PATIENCE = 32;

// Its events are "lost", at every drop however short; "overdue", when a frame is; and "change".
export class Line extends EventTarget {
  ready = true; // for messages: it is connected, and the widgets have their state
  dead = false; // for good, with the kernel
  silence = null; // seconds for which a frame has been due
  patience = FIRST_PATIENCE;
  nextTry = FIRST_PATIENCE;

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
    const timer = setInterval(() => this.countSilence(), 1000);
    signal.addEventListener("abort", () => clearInterval(timer));
    this.expectFrame(); // a widget that anywidget has given up on gets none
  }

  get isConnected() {
    return this.kernel.connectionStatus === "connected";
  }

  get isSilent() {
    return this.silence >= SILENCE_TO_TELL;
  }

  // At rest, a new connection could cut off a long export, or the other cells of a notebook.
  get mayReconnect() {
    const isPlaying = this.model.get("frame").wait != null;
    return isPlaying || (standalone && this.kernel.status !== "busy");
  }

  expectFrame() {
    this.silence ??= 0;
  }

  reconnect() {
    if (this.dead || this.kernel.isDisposed) return;
    this.nextTry = this.silence + this.patience;
    this.kernel.reconnect().catch(() => {});
  }

  onFrame() {
    this.silence = this.ready ? null : 0;
    this.patience = FIRST_PATIENCE;
    this.nextTry = FIRST_PATIENCE;
    this.dispatchEvent(new Event("change"));
  }

  countSilence() {
    if (this.silence === null || this.dead) return;
    this.silence += 1;
    if (this.silence === SILENCE_TO_ASK && this.ready) {
      this.send("resend"); // not every click leads to a frame
      this.dispatchEvent(new Event("overdue"));
    }
    if (this.silence >= this.nextTry && this.mayReconnect) {
      this.patience = Math.min(2 * this.patience, MOST_PATIENCE); // or a slow connection would never be finished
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
    if (this.isConnected) this.restoreTimer = setTimeout(() => this.resume(), RESTORE_TIME);
    else this.onLoss();
  }

  // Messages die with a connection. The widgets' manager fetches all state when it is back, but a widget
  // still waits for the reply to its last change and sends nothing more, and ignores what it is told.
  onLoss() {
    this.ready = false;
    this.expectFrame();
    this.manager._kernelRestoreInProgress = false; // one that the drop cut short would block the next
    for (const promise of Object.values(this.manager._models ?? {})) promise.then(forgetPendingChanges);
    this.dispatchEvent(new Event("lost"));
  }

  resume() {
    clearTimeout(this.restoreTimer);
    if (this.dead || !this.isConnected) return;
    this.ready = true;
    this.send("resend"); // the restored state may have overtaken a newer frame
  }
}

function forgetPendingChanges(widget) {
  Object.assign(widget, { _pending_msgs: 0, _msg_buffer: null, _msg_buffer_callbacks: null });
  widget._expectedEchoMsgIds?.clear();
}

// At rest no frame is due, until the viewer does something.
export function expectAnswers({ root, line, signal }) {
  for (const type of ["click", "change"]) root.addEventListener(type, () => line.expectFrame(), { signal });
}
