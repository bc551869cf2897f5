// A student's answers in localStorage, which holds the only complete copy. Each change reads the current state first,
// so it never overwrites the work of another widget or tab.
const ANSWERS = "lo_viz answers";
const CLEARED = "lo_viz answers cleared"; // the time at which they were last cleared

// What the browser has refused to store. All widgets share it, and it lasts as long as the page.
globalThis.loVizUnsaved ??= { records: {}, clearedAt: null };
const unsaved = globalThis.loVizUnsaved;

function read(name) {
  try {
    return localStorage.getItem(name);
  } catch {
    return null; // storage is blocked
  }
}

// Returns whether the text was stored, which fails if storage is blocked or full.
function write(name, text) {
  try {
    localStorage.setItem(name, text);
    return true;
  } catch {
    return false;
  }
}

function savedRecords() {
  try {
    const records = JSON.parse(read(ANSWERS));
    return records?.constructor === Object ? records : {};
  } catch {
    return {};
  }
}

export function clearedAt() {
  const time = read(CLEARED);
  const isClearedElsewhere = Number(time) > Number(unsaved.clearedAt);
  if (isClearedElsewhere) Object.assign(unsaved, { records: {}, clearedAt: time });
  return unsaved.clearedAt;
}

export function storedAnswers() {
  clearedAt(); // drops the unsaved records if another tab has cleared the answers
  return { ...savedRecords(), ...unsaved.records };
}

export function isSaved() {
  return Object.keys(unsaved.records).length === 0;
}

function storeRecords(changed) {
  const isStored = write(ANSWERS, JSON.stringify({ ...storedAnswers(), ...changed }));
  unsaved.records = isStored ? {} : { ...unsaved.records, ...changed };
}

function archiveKey(stored, key) {
  let number = 1;
  while (`${key}, earlier ${number}` in stored) number += 1;
  return `${key}, earlier ${number}`;
}

// presenters/lessons/answers.py does the same, to show a choice before the browser has confirmed it.
function withAnotherTry(before, answer) {
  const place = before.revealed === true ? "later" : "tries";
  const choices = Array.isArray(before[place]) ? before[place] : [];
  const isRepeated = choices.at(-1) === answer.tries[0];
  return { ...before, ...answer, tries: before.tries, [place]: isRepeated ? choices : [...choices, ...answer.tries] };
}

export function storeAnswer(key, answer, isAnotherTry) {
  const stored = storedAnswers();
  const before = stored[key];
  if (before && before.question !== answer.question) {
    storeRecords({ [archiveKey(stored, key)]: before, [key]: answer });
  } else if (isAnotherTry && Array.isArray(before?.tries)) {
    storeRecords({ [key]: withAnotherTry(before, answer) });
  } else {
    storeRecords({ [key]: answer });
  }
}

// Changes some fields of a record, and returns whether that record exists.
export function updateAnswer(key, changes) {
  const before = storedAnswers()[key];
  if (before) storeRecords({ [key]: { ...before, ...changes } });
  return Boolean(before);
}

export function clearAnswers() {
  const time = String(Math.max(Date.now(), Number(clearedAt()) + 1)); // it must rise, even if the clock was set back
  Object.assign(unsaved, { records: {}, clearedAt: time });
  try {
    localStorage.removeItem(ANSWERS);
  } catch {
    // Storage is blocked, so it holds nothing.
  }
  write(CLEARED, time);
}
