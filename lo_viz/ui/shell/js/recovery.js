const RESTORE_TIME = 5000; // ms after which the widgets' manager gives up waiting for their state
const RETRY_GAP = 5000;

// Messages die with a connection. The widgets' manager fetches all state when it is back, but a widget
// still waits for the reply to its last change and sends nothing more, and ignores what it is told.
export function watchLine({ model, send, signal }) {
  const manager = model.widget_manager;
  const kernel = manager?.kernel;
  let triedAt = -Infinity;
  const line = {
    ready: true,
    reconnect() {
      if (!kernel || kernel.isDisposed || performance.now() < triedAt + RETRY_GAP) return;
      triedAt = performance.now();
      kernel.reconnect().catch(() => {});
    },
  };
  if (!kernel) return line;
  let timer;
  const resume = () => {
    clearTimeout(timer);
    if (line.ready || kernel.connectionStatus !== "connected") return;
    line.ready = true;
    send("resend"); // the restored state may have overtaken a newer frame
  };
  let wasConnected = true;
  const onStatus = () => {
    const connected = kernel.connectionStatus === "connected";
    if (connected) timer = setTimeout(resume, RESTORE_TIME);
    else if (wasConnected) {
      line.ready = false;
      manager._kernelRestoreInProgress = false; // one that the drop cut short would block the next
      for (const promise of Object.values(manager._models ?? {})) promise.then(forgetPendingChanges);
    }
    wasConnected = connected;
  };
  kernel.connectionStatusChanged.connect(onStatus);
  manager.restored?.connect(resume);
  signal.addEventListener("abort", () => {
    kernel.connectionStatusChanged.disconnect(onStatus);
    manager.restored?.disconnect(resume);
  });
  return line;
}

function forgetPendingChanges(widget) {
  Object.assign(widget, { _pending_msgs: 0, _msg_buffer: null, _msg_buffer_callbacks: null });
  widget._expectedEchoMsgIds?.clear();
}
