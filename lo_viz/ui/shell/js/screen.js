import { calm, isShown } from "./dom.js";

export function reportScreen({ root, send, line }) {
  let reported;
  return () => {
    if (!line.ready) {
      reported = undefined; // the last report may have been lost
      return;
    }
    const matrix = root.querySelector(".lo-matrix:not(.lo-behind, .lo-behind *)");
    const screen = {
      width: matrix?.clientWidth ?? 0,
      height: matrix?.clientHeight ?? 0,
      density: devicePixelRatio,
      dark: document.body.dataset.jpThemeLight === "false",
      calm: calm.matches,
    };
    if (isShown(root) && JSON.stringify(screen) !== reported) {
      reported = JSON.stringify(screen);
      send("screen", screen);
    }
  };
}
