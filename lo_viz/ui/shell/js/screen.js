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

// Forced colours overrule the theme, as in palette.py.
function isDark() {
  if (matchMedia("(forced-colors: active)").matches) return matchMedia("(prefers-color-scheme: dark)").matches;
  return document.body.dataset.jpThemeLight === "false";
}

export function reportScreen({ root, send, line }) {
  let reported;
  line.addEventListener("lost", () => {
    reported = undefined; // the last report may have been lost too
  });
  return () => {
    if (!line.ready) return;
    const matrix = root.querySelector(".lo-matrix:not(.lo-behind, .lo-behind *)");
    const screen = {
      width: matrix?.clientWidth ?? 0,
      height: matrix?.clientHeight ?? 0,
      density: devicePixelRatio,
      dark: isDark(),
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
