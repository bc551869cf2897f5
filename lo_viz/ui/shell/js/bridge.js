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
import { drawFailedOutputs } from "./failed_outputs.js";
import { showFrames } from "./frames.js";
import { handleKeys } from "./keys.js";
import { rewriteLinks } from "./links.js";
import { revealNotice } from "./notice.js";
import { paceFrames } from "./pace.js";
import { measureForPrint } from "./print.js";
import { reportScreen } from "./screen.js";
import { allowShutdown } from "./shutdown.js";
import { handleSliderTouches } from "./sliders.js";

// Each of these is called once per bridge.
const MODEL_SETUPS = [alertOnPage, paceFrames, syncAnswers, handleDownloads, drawFailedOutputs];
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
const ATTACH_INTERVAL = 20; // ms between checks whether a view is on the page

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

// Calls `action` once for each view of a model, including the views that are created later.
function forEachView(model, action) {
  const known = new WeakSet();
  const findNewViews = () => {
    for (const view of Object.values(model.views)) {
      if (known.has(view)) continue;
      known.add(view);
      view.then(action);
    }
  };
  model.on("change:_view_count", findNewViews);
  findNewViews();
}

// The part of a model that the other modules use. Their listeners are removed when `signal` aborts.
function scoped(model, signal) {
  signal.addEventListener("abort", () => model.off(null, null, signal));
  return {
    get: (name) => model.get(name),
    on: (events, listener) => model.on(events, listener, signal),
    widget_manager: model.widget_manager,
  };
}

function startView(view, { views, connection, send }) {
  const lifetime = new AbortController();
  const { signal } = lifetime;
  const { el } = view;
  view.once("remove", () => lifetime.abort());
  const startWhenAttached = () => {
    if (signal.aborted) return;
    const root = el.closest(".lo-root");
    if (!root?.isConnected) {
      setTimeout(startWhenAttached, ATTACH_INTERVAL);
      return;
    }
    views.add(root);
    signal.addEventListener("abort", () => views.delete(root));
    const context = { model: scoped(view.model, signal), el, root, connection, send, signal };
    for (const setUp of VIEW_SETUPS) setUp(context);
    startPeriodicTasks(context);
    el.dataset.started = "true"; // read by loading_screen.js
  };
  startWhenAttached();
}

// Runs once per bridge, however many views it has. anywidget's own model is only the loader; see bridge.py.
async function startBridge({ model: loader, signal }) {
  const bridge = await loader.widget_manager.get_model(loader.get("bridge_id"));
  const context = { model: scoped(bridge, signal), views: new Set(), send: sender(bridge), signal };
  context.connection = new Connection(context);
  for (const setUp of MODEL_SETUPS) setUp(context);
  forEachView(bridge, (view) => startView(view, context));
}

// anywidget would report an error only in a view, which the loader does not have.
export const widget = { initialize: (context) => startBridge(context).catch(reportError) };
