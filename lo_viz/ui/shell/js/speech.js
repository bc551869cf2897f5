import { create } from "./dom.js";

const SPEECH_GAP = 6000;

export function speak({ model, el }) {
  const region = create("div", { className: "lo-spoken lo-unseen" }, el);
  region.setAttribute("aria-live", "polite");
  let spokenAt = -Infinity;
  return () => {
    const { say = "", wait } = model.get("frame");
    const resting = wait == null || wait > 2000;
    if (say !== region.textContent && (resting || performance.now() - spokenAt > SPEECH_GAP)) {
      region.textContent = say;
      spokenAt = performance.now();
    }
  };
}
