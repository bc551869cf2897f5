// A student's answers stay in their browser, which alone has the whole of them. A widget asks for one
// change at a time and is told what is stored, so it never writes back what it has read.
const ANSWERS = "lo_viz answers";
const CLEARED = "lo_viz answers cleared"; // when they last were
const LOOKING_GAP = 250; // ms

// Where the browser refuses to store an item, it lasts as long as the page. All widgets share these.
globalThis.loVizUnstored ??= new Map();
const unstored = globalThis.loVizUnstored;

function read(name) {
  if (unstored.has(name)) return unstored.get(name);
  try {
    return localStorage.getItem(name);
  } catch {
    return null;
  }
}

function write(name, text) {
  try {
    if (!unstored.has(name)) {
      localStorage.setItem(name, text);
      return;
    }
  } catch {
    // Storage is blocked or full.
  }
  unstored.set(name, text);
}

function storedAnswers() {
  try {
    const stored = JSON.parse(read(ANSWERS));
    return stored?.constructor === Object ? stored : {};
  } catch {
    return {};
  }
}

function keyForEarlier(stored, key) {
  let number = 1;
  while (`${key}, earlier ${number}` in stored) number += 1;
  return `${key}, earlier ${number}`;
}

function keep({ key, answer, is_another_try }) {
  const stored = storedAnswers();
  const before = stored[key];
  let tries = answer.tries;
  if (before && before.question !== answer.question) {
    stored[keyForEarlier(stored, key)] = before;
  } else if (is_another_try && Array.isArray(before?.tries)) {
    const isRepeated = before.tries.at(-1) === tries[0];
    tries = isRepeated ? before.tries : [...before.tries, ...tries];
  }
  stored[key] = { ...answer, tries };
  write(ANSWERS, JSON.stringify(stored));
}

function clear() {
  unstored.clear();
  try {
    localStorage.removeItem(ANSWERS);
  } catch {
    // Storage is blocked, so it holds nothing.
  }
  write(CLEARED, String(Date.now()));
}

// Set up for the model, not for each view of it, so that a request is met once.
export function keepAnswers({ model, send, line, signal }) {
  let met = 0; // the number of the latest request that was met
  let reported;

  function meet(request) {
    if (request.action === "keep") keep(request);
    if (request.action === "clear") clear();
    if (request.action === "hand in") send("hand in", { stored: storedAnswers() });
    met = request.number;
  }

  function report() {
    if (!line.ready) return;
    const state = { stored: storedAnswers(), cleared: read(CLEARED), met };
    if (JSON.stringify(state) === reported) return;
    reported = JSON.stringify(state);
    send("answers", state);
  }

  function catchUp() {
    const requests = model.get("frame").answer_requests;
    if (!requests) return; // this widget asks no questions
    requests.filter((request) => request.number > met).forEach(meet);
    report();
  }

  line.addEventListener("lost", () => {
    reported = undefined; // the last report may have been lost too
  });
  model.on("change:frame", catchUp);
  const timer = setInterval(catchUp, LOOKING_GAP); // other widgets and other tabs change the store too
  signal.addEventListener("abort", () => clearInterval(timer));
}
