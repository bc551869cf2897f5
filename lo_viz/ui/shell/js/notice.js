// Scrolls a new notice into view. Notices appear at the bottom of their widget, which in a lesson may be off screen.
import { isShown } from "./dom.js";

export function revealNotice({ model, root }) {
  let revealed = model.get("frame").notice; // a notice present at the start must not scroll the page
  return () => {
    const number = model.get("frame").notice;
    if (number === undefined || number === revealed) return;
    const notice = root.querySelector(".lo-notice");
    if (!notice || !isShown(notice)) return; // the notice arrives in a separate message
    revealed = number;
    notice.scrollIntoView({ block: "nearest" });
  };
}
