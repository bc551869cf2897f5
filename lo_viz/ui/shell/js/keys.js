const KEYS = { p: "toggle", " ": "toggle", ".": "step", ",": "back", n: "next", e: "extra" };
const PAGE_KEYS = { ...KEYS, ArrowRight: "step", ArrowLeft: "back" }; // JupyterLab uses the arrows itself
const CONTROL = "button, input, select, a, summary";

function handleKeys({ model, root, send, signal }) {
  const wholePage = standalone && model.get("owns_page");
  root.tabIndex = -1;
  // A click leaves the focus on its control, where Space would repeat it. Only Tab means to be there.
  let pointed = null;
  const onPointer = ({ target }) => (pointed = target.closest("label")?.control ?? target.closest(CONTROL));
  const onKey = (event) => {
    const { key, target } = event;
    if (key === "Tab" && event.type === "keydown") pointed = null;
    const action = (standalone ? PAGE_KEYS : KEYS)[key];
    const typing = target.closest("input:not([type=checkbox]), textarea, [contenteditable]");
    const taken = key === " " ? target.closest(CONTROL) && target !== pointed : target.closest("select") || (key.length > 1 && target.closest(".noUi-handle"));
    if (!action || typing || taken || event.ctrlKey || event.metaKey || event.altKey) return;
    if (!model.get("frame").keys) return;
    event.preventDefault(); // also on keyup, on which Firefox presses a button
    event.stopPropagation();
    if (event.type === "keydown" && !(event.repeat && action === "toggle")) send("key", { action });
  };
  root.addEventListener("pointerdown", onPointer, { signal });
  for (const type of ["keydown", "keyup"]) (wholePage ? document : root).addEventListener(type, onKey, { signal });
}
