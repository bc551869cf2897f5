const ANSWERS = "lo_viz answers";

// A student's answers stay in their browser. Where it allows no storage, they last as long as the page.
let unstoredAnswers = "{}";
function storedAnswers() {
  try {
    return Object(JSON.parse(localStorage.getItem(ANSWERS) ?? unstoredAnswers));
  } catch {
    return JSON.parse(unstoredAnswers);
  }
}

export function keepAnswers({ model, root, send, signal }) {
  if (!model.get("frame").answers) return;
  send("answers", { stored: storedAnswers() });
  let saved = JSON.stringify(model.get("frame").answers);
  model.on("change:frame", () => {
    const { answers } = model.get("frame");
    if (saved === (saved = JSON.stringify(answers))) return;
    unstoredAnswers = JSON.stringify({ ...storedAnswers(), ...answers });
    try {
      localStorage.setItem(ANSWERS, unstoredAnswers);
    } catch {}
  });
  const onClick = ({ target }) => target.closest(".lo-hand-in") && send("hand in", { stored: storedAnswers() });
  root.addEventListener("click", onClick, { signal });
}
