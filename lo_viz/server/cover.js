// Runs after the cover and before Voila's part of the document. cover.py explains the two.
{
  const LONGEST_WAIT_FOR_A_PICTURE = 5000; // ms
  const cover = document.getElementById("lo-first-cover");

  // The cover has opened the body, so Voila's head lands there, where its styles would override the widgets'.
  const restoreHead = () => {
    const strays = document.querySelectorAll("body > :is(title, meta, style, link)");
    if (document.querySelector("body > title")) document.head.querySelector("title").remove();
    document.head.append(...strays);
  };

  // Widgets, a lesson's text or an error, but not the placeholder of a widget that is still loading.
  const CONTENT = ".jupyter-widgets, .jp-RenderedMarkdown, .jp-RenderedText";
  const hasText = (cells) =>
    getComputedStyle(cells).display !== "none" &&
    [...cells.querySelectorAll(CONTENT)].some((part) => part.innerText.trim());
  const lacksItsPicture = (matrix) =>
    matrix.clientHeight > 0 && getComputedStyle(matrix).visibility === "visible" && !matrix.firstChild;

  let textCameAt;
  const liftWhenReady = () => {
    const cells = document.getElementById("rendered_cells");
    if (cells && hasText(cells)) {
      textCameAt ??= performance.now();
      const isComplete = ![...cells.querySelectorAll(".lo-matrix")].some(lacksItsPicture);
      if (isComplete || performance.now() > textCameAt + LONGEST_WAIT_FOR_A_PICTURE) return cover.remove();
    }
    requestAnimationFrame(liftWhenReady);
  };

  const arrivals = new MutationObserver(() => {
    if (!document.getElementById("rendered_cells")) return;
    arrivals.disconnect();
    restoreHead();
    liftWhenReady();
  });
  arrivals.observe(document.body, { childList: true });
}
