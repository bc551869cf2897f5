import { calm, isShown } from "./dom.js";

// The size of each plot on show, by the name in its class.
function plotSizes(root) {
  const sizes = {};
  for (const figure of root.querySelectorAll(".lo-figure:not(.lo-behind *)")) {
    const name = figure.className.match(/lo-figure-(\S+)/)[1];
    sizes[name] = [figure.clientWidth, figure.clientHeight];
  }
  return sizes;
}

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
      plots: plotSizes(root),
      type_size: parseFloat(getComputedStyle(root).fontSize),
    };
    if (isShown(root) && JSON.stringify(screen) !== reported) {
      reported = JSON.stringify(screen);
      send("screen", screen);
    }
  };
}
