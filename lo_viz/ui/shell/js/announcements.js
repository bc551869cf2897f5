// Announces the page's state to screen readers through a live region.
import { create } from "./dom.js";

const MIN_INTERVAL = 6000; // ms between announcements during play

export function announce({ model, el }) {
  const region = create("div", { className: "lo-spoken lo-unseen" }, el);
  region.setAttribute("aria-live", "polite");
  let spokenAt = -Infinity;
  return () => {
    const { say = "", wait } = model.get("frame");
    const isIdle = wait == null || wait > 2000;
    if (say !== region.textContent && (isIdle || performance.now() - spokenAt > MIN_INTERVAL)) {
      region.textContent = say;
      spokenAt = performance.now();
    }
  };
}
