const KEYS = { p: "toggle", " ": "toggle", ".": "step", ",": "back", n: "next", e: "extra" };
const PAGE_KEYS = { ...KEYS, ArrowRight: "step", ArrowLeft: "back" }; // JupyterLab uses the arrows itself

function handleKeys({ model, root, send, signal }) {
  const wholePage = standalone && model.get("owns_page");
  root.tabIndex = -1;
  const onKey = (event) => {
    const { key, target } = event;
    const action = (standalone ? PAGE_KEYS : KEYS)[key];
    const typing = target.closest("input:not([type=checkbox]), textarea, select, [contenteditable]");
    const taken = target.closest(key === " " ? "button, input, a, summary" : ".noUi-handle") && !/^\S$/.test(key);
    if (!action || typing || taken || event.ctrlKey || event.metaKey || event.altKey) return;
    if (!model.get("frame").keys) return;
    event.preventDefault();
    event.stopPropagation();
    if (!event.repeat || action !== "toggle") send("key", { action });
  };
  (wholePage ? document : root).addEventListener("keydown", onKey, { signal });
}
