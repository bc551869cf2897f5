// Starts the chores that only a browser can do. bridge.py describes the messages.
import { keepAddress } from "./address.js";
import { keepAnswers } from "./answers.js";
import { handleClicks } from "./clicks.js";
import { moveCursor } from "./cursor.js";
import { handleDownloads } from "./downloads.js";
import { showFrames } from "./frames.js";
import { handleKeys } from "./keys.js";
import { expectAnswers, Line } from "./line.js";
import { followLinks } from "./links.js";
import { tellInNotebook, tellOnPage } from "./lost.js";
import { addAccessibleNames } from "./names.js";
import { revealNotice } from "./notice.js";
import { paceFrames } from "./pace.js";
import { measureForPrint } from "./print.js";
import { reportScreen } from "./screen.js";
import { allowShutdown } from "./shutdown.js";
import { guardSliders } from "./sliders.js";
import { speak } from "./speech.js";

// Each of these sets itself up once for a view.
const LISTENERS = [
  showFrames,
  handleClicks,
  handleKeys,
  moveCursor,
  guardSliders,
  followLinks,
  allowShutdown,
  expectAnswers,
  tellInNotebook,
];
// Each of these returns a function, which is called again and again.
const ROUNDS = [reportScreen, revealNotice, speak, addAccessibleNames, keepAddress, measureForPrint];
const ROUND_GAP = 400; // ms

function sender(model) {
  return (type, content, buffers) => {
    // Voila drops the kernel as soon as a link is followed, while the old page is still on show.
    if (!model.widget_manager?.kernel?.isDisposed) model.send({ type, ...content }, undefined, buffers);
  };
}

function startRounds(context) {
  const { model, signal } = context;
  const chores = ROUNDS.map((setUp) => setUp(context));
  const doRound = () => chores.forEach((chore) => chore());
  const timer = setInterval(doRound, ROUND_GAP);
  model.on("change:frame", () => {
    const resting = model.get("frame").wait == null;
    if (resting) requestAnimationFrame(doRound);
  });
  signal.addEventListener("abort", () => clearInterval(timer));
  doRound();
}

export function createWidget() {
  const views = new Set();
  let line;

  // What must happen once, however many views the widget has.
  function initialize({ model }) {
    const life = new AbortController();
    const context = { model, views, send: sender(model), signal: life.signal };
    line = new Line(context);
    tellOnPage({ ...context, line });
    paceFrames({ ...context, line });
    keepAnswers({ ...context, line });
    handleDownloads(context);
    return () => life.abort();
  }

  function render({ model, el }) {
    const life = new AbortController();
    const startOnceInPage = () => {
      if (life.signal.aborted) return;
      const root = el.closest(".lo-root");
      if (!root?.isConnected) {
        setTimeout(startOnceInPage, 20);
        return;
      }
      views.add(root);
      life.signal.addEventListener("abort", () => views.delete(root));
      const context = { model, el, root, line, send: sender(model), signal: life.signal };
      for (const setUp of LISTENERS) setUp(context);
      startRounds(context);
      el.dataset.started = "true"; // for cover.js
    };
    startOnceInPage();
    return () => life.abort();
  }

  return { initialize, render };
}
