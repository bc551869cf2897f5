// The browser side of the bridge widget, which starts all the other modules. bridge.py describes the messages.
import { addAccessibleNames } from "./accessibility.js";
import { syncAddressBar } from "./address_bar.js";
import { alertInNotebook, alertOnPage } from "./alerts.js";
import { announce } from "./announcements.js";
import { syncAnswers } from "./answers.js";
import { handleClicks } from "./clicks.js";
import { Connection, expectFrameAfterInput } from "./connection.js";
import { moveCursor } from "./cursor.js";
import { handleDownloads } from "./downloads.js";
import { showFrames } from "./frames.js";
import { handleKeys } from "./keys.js";
import { rewriteLinks } from "./links.js";
import { revealNotice } from "./notice.js";
import { paceFrames } from "./pace.js";
import { measureForPrint } from "./print.js";
import { reportScreen } from "./screen.js";
import { allowShutdown } from "./shutdown.js";
import { handleSliderTouches } from "./sliders.js";

// Each of these is called once per view.
const VIEW_SETUPS = [
  showFrames,
  handleClicks,
  handleKeys,
  moveCursor,
  handleSliderTouches,
  rewriteLinks,
  allowShutdown,
  expectFrameAfterInput,
  alertInNotebook,
];
// Each of these returns a function, which is called periodically.
const PERIODIC_TASKS = [reportScreen, revealNotice, announce, addAccessibleNames, syncAddressBar, measureForPrint];
const TASK_INTERVAL = 400; // ms

function sender(model) {
  return (type, content, buffers) => {
    // Voila disposes of the kernel as soon as a link is followed, while the old page is still visible.
    if (!model.widget_manager?.kernel?.isDisposed) model.send({ type, ...content }, undefined, buffers);
  };
}

function startPeriodicTasks(context) {
  const { model, signal } = context;
  const tasks = PERIODIC_TASKS.map((setUp) => setUp(context));
  const runTasks = () => tasks.forEach((task) => task());
  const timer = setInterval(runTasks, TASK_INTERVAL);
  model.on("change:frame", () => {
    const isIdle = model.get("frame").wait == null;
    if (isIdle) requestAnimationFrame(runTasks);
  });
  signal.addEventListener("abort", () => clearInterval(timer));
  runTasks();
}

export function createWidget() {
  const views = new Set();
  let connection;

  // Runs once per model, however many views the widget has.
  function initialize({ model }) {
    const lifetime = new AbortController();
    const context = { model, views, send: sender(model), signal: lifetime.signal };
    connection = new Connection(context);
    alertOnPage({ ...context, connection });
    paceFrames({ ...context, connection });
    syncAnswers({ ...context, connection });
    handleDownloads(context);
    return () => lifetime.abort();
  }

  function render({ model, el }) {
    const lifetime = new AbortController();
    const startWhenAttached = () => {
      if (lifetime.signal.aborted) return;
      const root = el.closest(".lo-root");
      if (!root?.isConnected) {
        setTimeout(startWhenAttached, 20);
        return;
      }
      views.add(root);
      lifetime.signal.addEventListener("abort", () => views.delete(root));
      const context = { model, el, root, connection, send: sender(model), signal: lifetime.signal };
      for (const setUp of VIEW_SETUPS) setUp(context);
      startPeriodicTasks(context);
      el.dataset.started = "true"; // read by loading_screen.js
    };
    startWhenAttached();
    return () => lifetime.abort();
  }

  return { initialize, render };
}
