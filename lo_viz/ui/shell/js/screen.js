function reportScreen({ root, send }) {
  let reported;
  return () => {
    const matrix = root.querySelector(".lo-matrix");
    const screen = {
      width: matrix?.clientWidth ?? 0,
      height: matrix?.clientHeight ?? 0,
      density: devicePixelRatio,
      dark: document.body.dataset.jpThemeLight === "false",
    };
    if (isShown(root) && JSON.stringify(screen) !== reported) {
      reported = JSON.stringify(screen);
      send("screen", screen);
    }
  };
}
