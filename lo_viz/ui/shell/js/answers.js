// Stores a student's answers in localStorage, which holds the only complete copy. A widget requests one change
// at a time and receives the stored state, so it never overwrites that state with a stale copy.
const ANSWERS = "lo_viz answers";
const CLEARED = "lo_viz answers cleared"; // the time at which they were last cleared
const POLL_INTERVAL = 250; // ms

// A fallback for items that the browser refuses to store. All widgets share it, and it lasts as long as the page.
globalThis.loVizUnstored ??= new Map();
const memoryStore = globalThis.loVizUnstored;

function read(name) {
  if (memoryStore.has(name)) return memoryStore.get(name);
  try {
    return localStorage.getItem(name);
  } catch {
    return null;
  }
}

function write(name, text) {
  try {
    if (!memoryStore.has(name)) {
      localStorage.setItem(name, text);
      return;
    }
  } catch {
    // Storage is blocked or full.
  }
  memoryStore.set(name, text);
}

function storedAnswers() {
  try {
    const stored = JSON.parse(read(ANSWERS));
    return stored?.constructor === Object ? stored : {};
  } catch {
    return {};
  }
}

function archiveKey(stored, key) {
  let number = 1;
  while (`${key}, earlier ${number}` in stored) number += 1;
  return `${key}, earlier ${number}`;
}

function storeAnswer({ key, answer, is_another_try }) {
  const stored = storedAnswers();
  const before = stored[key];
  let tries = answer.tries;
  if (before && before.question !== answer.question) {
    stored[archiveKey(stored, key)] = before;
  } else if (is_another_try && Array.isArray(before?.tries)) {
    const isRepeated = before.tries.at(-1) === tries[0];
    tries = isRepeated ? before.tries : [...before.tries, ...tries];
  }
  stored[key] = { ...answer, tries };
  write(ANSWERS, JSON.stringify(stored));
}

function clear() {
  memoryStore.clear();
  try {
    localStorage.removeItem(ANSWERS);
  } catch {
    // Storage is blocked, so it holds nothing.
  }
  write(CLEARED, String(Date.now()));
}

// Set up once per model, not per view, so that each request is handled once.
export function syncAnswers({ model, send, connection, signal }) {
  let lastHandled = 0; // a request number
  let reported;

  function handle(request) {
    if (request.action === "keep") storeAnswer(request);
    if (request.action === "clear") clear();
    if (request.action === "hand in") send("hand in", { stored: storedAnswers() });
    lastHandled = request.number;
  }

  function report() {
    if (!connection.ready) return;
    const state = { stored: storedAnswers(), cleared: read(CLEARED), last_handled: lastHandled };
    if (JSON.stringify(state) === reported) return;
    reported = JSON.stringify(state);
    send("answers", state);
  }

  function sync() {
    const requests = model.get("frame").answer_requests;
    if (!requests) return; // this widget asks no questions
    requests.filter((request) => request.number > lastHandled).forEach(handle);
    report();
  }

  connection.addEventListener("lost", () => {
    reported = undefined; // the last report may have been lost too
  });
  model.on("change:frame", sync);
  const timer = setInterval(sync, POLL_INTERVAL); // other widgets and tabs also change the store
  signal.addEventListener("abort", () => clearInterval(timer));
}
