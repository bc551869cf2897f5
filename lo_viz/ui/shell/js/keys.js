// Sends keyboard shortcuts to the kernel, unless the focused control or the host page needs the key.
import { actionOf, isArrow, isRemote } from "../../../pictures/js/shortcuts.js";
import { standalone } from "./dom.js";

const CONTROL = "button, input, select, a, summary";
const TEXT_FIELD = "input:not([type=checkbox]), textarea, [contenteditable]";

export function handleKeys({ model, root, send, connection, signal }) {
  // A clicked control keeps the focus, so Space would activate it again. Allow that only after the user presses Tab.
  let clickedControl = null;

  function belongsToControl(event) {
    const { key, target } = event;
    if (target.closest(".noUi-handle") && (isArrow(event) || isRemote(event))) return true;
    if (isRemote(event)) return false; // a presentation remote cannot move the focus out of a menu or field
    if (target.closest(TEXT_FIELD)) return true;
    if (key === " ") return target.closest(CONTROL) !== null && target !== clickedControl;
    return target.closest("select") !== null;
  }

  function belongsToHost(event) {
    if (isArrow(event)) return !standalone; // JupyterLab uses the arrows itself
    return isRemote(event) && !root.matches(".lo-dashboard"); // in a lesson, these keys scroll
  }

  function onKey(event) {
    const pressed = event.type === "keydown";
    if (pressed && event.key === "Tab") clickedControl = null;
    const action = actionOf(event);
    if (!action || !model.get("frame").keys || belongsToControl(event) || belongsToHost(event)) return;
    event.preventDefault(); // also on keyup, which activates a button in Firefox
    event.stopPropagation();
    const heldToggle = event.repeat && action === "toggle";
    if (!pressed || heldToggle) return;
    send("key", { action });
    connection.expectFrame();
  }

  function onPointer({ target }) {
    clickedControl = target.closest("label")?.control ?? target.closest(CONTROL);
  }

  root.tabIndex = -1;
  root.addEventListener("pointerdown", onPointer, { signal });
  const listener = standalone && model.get("owns_page") ? document : root;
  for (const type of ["keydown", "keyup"]) listener.addEventListener(type, onKey, { signal });
}
