// Carries out a widget's requests to change the stored answers, and reports the stored state to the kernel.
import { clearAnswers, clearedAt, isSaved, storeAnswer, storedAnswers, updateAnswer } from "./answer_store.js";
import { syncReports } from "./reports.js";

const POLL_INTERVAL = 250; // ms
const REPEAT_AFTER = 3000; // ms after which a report that the kernel has not confirmed is sent again

// Set up once per model, not per view, so that each request is handled once.
export function syncAnswers({ model, views, send, connection, signal }) {
  let lastHandled = 0; // a request number
  let confirmedState = null; // as JSON
  const unconfirmed = new Map(); // the states in flight, by the id of their report
  let sentAt = 0;

  // "hand in" needs no action: the kernel makes the file from the report that confirms the request.
  function handle(request) {
    if (request.action === "keep") storeAnswer(request.key, request.answer, request.is_another_try);
    if (request.action === "update") updateAnswer(request.key, request.changes);
    if (request.action === "clear") clearAnswers();
    lastHandled = request.number;
  }

  function report() {
    if (!connection.ready) return;
    const state = { stored: storedAnswers(), cleared: clearedAt(), is_saved: isSaved(), last_handled: lastHandled };
    const json = JSON.stringify(state);
    const isDue = unconfirmed.size > 0 ? performance.now() > sentAt + REPEAT_AFTER : json !== confirmedState;
    if (!isDue) return;
    const id = String(Math.random()); // in JupyterLab, a counter would repeat after a reload
    unconfirmed.set(id, json);
    sentAt = performance.now();
    send("answers", { ...state, report_id: id });
  }

  function noteConfirmation(id) {
    if (!unconfirmed.has(id)) return;
    confirmedState = unconfirmed.get(id);
    for (const sent of unconfirmed.keys()) {
      unconfirmed.delete(sent); // any earlier report has arrived or is lost
      if (sent === id) break;
    }
  }

  function sync() {
    const { answer_requests: requests, last_report: lastReport } = model.get("frame");
    if (!requests) return; // this widget asks no questions
    noteConfirmation(lastReport);
    // The kernel must first see the answers as they were found, to warn of those of an earlier student.
    if (confirmedState !== null) requests.filter((request) => request.number > lastHandled).forEach(handle);
    syncReports(views);
    report();
  }

  model.on("change:frame", sync);
  document.addEventListener("input", () => syncReports(views), { signal });
  const timer = setInterval(sync, POLL_INTERVAL); // other widgets and tabs also change the store
  signal.addEventListener("abort", () => clearInterval(timer));
}
