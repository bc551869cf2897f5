// Saves an experiment's report as it is typed, without the kernel. ui/lessons/report_field.py creates the field.
import { isSaved, storedAnswers, updateAnswer } from "./answer_store.js";

const syncedText = new WeakMap(); // each field's text when it last agreed with the store

function statusOf(field) {
  if (!isSaved()) return "This browser cannot save your report, so download your answers before you leave.";
  if (field.value.length >= field.maxLength) {
    return `The report has reached the limit of ${field.maxLength.toLocaleString("en")} characters. Any text beyond that was not added.`;
  }
  return field.value ? "Saved in this browser." : "Your text is saved as you type.";
}

// JupyterLab cancels every line break in a cell whose key press it sees.
function keepKeyInField(event) {
  event.stopPropagation();
}

function syncReport(field) {
  field.addEventListener("keydown", keepKeyInField); // adding the same listener again has no effect
  const { key } = field.dataset;
  const isEdited = field.value !== (syncedText.get(field) ?? field.defaultValue);
  if (isEdited) {
    const exists = updateAnswer(key, { report: field.value, time: Math.floor(Date.now() / 1000) });
    if (!exists) return; // the experiment is stored in a moment, and the next call tries again
  } else {
    const report = storedAnswers()[key]?.report; // another tab may have changed it
    if (typeof report === "string" && report !== field.value) field.value = report;
  }
  syncedText.set(field, field.value);
  const status = field.nextElementSibling;
  if (status.textContent !== statusOf(field)) status.textContent = statusOf(field);
}

export function syncReports(views) {
  for (const root of views) root.querySelectorAll(".lo-report textarea").forEach(syncReport);
}
