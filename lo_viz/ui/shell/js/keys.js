// Sends keyboard shortcuts to the kernel, unless the focused control or the host page needs the key.
import { actionOf, isArrow, isRemote } from "../../../pictures/js/shortcuts.js";
import { standalone } from "./dom.js";

const SLIDER = ".noUi-target";
const CONTROL = `button, input, select, a, summary, ${SLIDER}`;
const TEXT_FIELD = "input:not([type=checkbox]), textarea, [contenteditable]";

export function handleKeys({ model, root, send, connection, signal }) {
  // A clicked control keeps the focus, so a shortcut would operate it again. It gets such keys only after Tab.
  let clickedControl = null;

  function belongsToControl(event) {
    const { key, target } = event;
    if (target.matches(".lo-cursor") && isArrow(event)) return true;
    if (target.closest(TEXT_FIELD)) return !isRemote(event); // a presentation remote cannot move the focus away
    const control = target.closest(CONTROL);
    if (control === null || control === clickedControl) return false;
    const movesSideways = isArrow(event) || isRemote(event);
    if (control.matches(SLIDER)) return movesSideways;
    if (control.matches("select")) return !movesSideways; // the up and down arrows choose in a menu
    return key === " ";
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
  // A slider has its own listener, so the shortcuts must come first.
  for (const type of ["keydown", "keyup"]) listener.addEventListener(type, onKey, { capture: true, signal });
}
