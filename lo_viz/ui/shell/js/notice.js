import { isShown } from "./dom.js";

// A notice stands at its widget's foot, which in a lesson may be below the screen.
export function revealNotice({ model, root }) {
  let revealed = model.get("frame").notice; // one that the widget starts with must not move the page
  return () => {
    const number = model.get("frame").notice;
    if (number === undefined || number === revealed) return;
    const notice = root.querySelector(".lo-notice");
    if (!notice || !isShown(notice)) return; // it comes in a message of its own
    revealed = number;
    notice.scrollIntoView({ block: "nearest" });
  };
}
