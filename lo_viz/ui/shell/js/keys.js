import { actionOf, isArrow, isRemote } from "../../../pictures/js/shortcuts.js";
import { standalone } from "./dom.js";

const CONTROL = "button, input, select, a, summary";
const TEXT_FIELD = "input:not([type=checkbox]), textarea, [contenteditable]";

export function handleKeys({ model, root, send, line, signal }) {
  // A click leaves the focus on its control, where Space would repeat it. Only Tab means to be there.
  let pointed = null;

  function belongsToControl(event) {
    const { key, target } = event;
    if (target.closest(".noUi-handle") && (isArrow(event) || isRemote(event))) return true;
    if (isRemote(event)) return false; // a presenter cannot move the focus out of a menu or a field
    if (target.closest(TEXT_FIELD)) return true;
    if (key === " ") return target.closest(CONTROL) !== null && target !== pointed;
    return target.closest("select") !== null;
  }

  function belongsToHost(event) {
    if (isArrow(event)) return !standalone; // JupyterLab uses the arrows itself
    return isRemote(event) && !root.matches(".lo-dashboard"); // a lesson has to scroll
  }

  function onKey(event) {
    const pressed = event.type === "keydown";
    if (pressed && event.key === "Tab") pointed = null;
    const action = actionOf(event);
    if (!action || !model.get("frame").keys || belongsToControl(event) || belongsToHost(event)) return;
    event.preventDefault(); // also on keyup, on which Firefox presses a button
    event.stopPropagation();
    const heldToggle = event.repeat && action === "toggle";
    if (!pressed || heldToggle) return;
    send("key", { action });
    line.expectFrame();
  }

  function onPointer({ target }) {
    pointed = target.closest("label")?.control ?? target.closest(CONTROL);
  }

  root.tabIndex = -1;
  root.addEventListener("pointerdown", onPointer, { signal });
  const listener = standalone && model.get("owns_page") ? document : root;
  for (const type of ["keydown", "keyup"]) listener.addEventListener(type, onKey, { signal });
}
