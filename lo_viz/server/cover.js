// Runs after the cover and before Voila's part of the document. cover.py explains the two.
{
  const LONGEST_WAIT_FOR_A_PICTURE = 5000; // ms
  const MOST_SECONDS_WITHOUT_PROGRESS = 20;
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

  // Until our widgets run and watch their own line, this script has to say that the page is stuck.
  // That is also so after the cover has given way to a lesson's text.
  const OUTPUT_TO_COME = 'script[type="application/vnd.voila.cell-output+json"]';
  let hasWidgets = false;
  const isStarting = () => {
    hasWidgets ||= [...document.querySelectorAll(OUTPUT_TO_COME)].some(({ text }) => text.includes("widget-view"));
    if (cover.isConnected || document.readyState === "loading") return true;
    if (document.querySelector(".lo-root")) return !document.querySelector(".lo-bridge[data-started]");
    return hasWidgets && !document.querySelector(".jupyter-widgets");
  };

  const alert = document.createElement("div");
  alert.className = "lo-lost";
  alert.setAttribute("role", "alert");
  alert.innerHTML = '<span></span> <a href="" style="color:#ffd34d;font-weight:bold;white-space:nowrap">Try again</a>';
  alert.style.cssText = `position:fixed;z-index:1001;inset:0 0 auto;padding:16px;border-bottom:1px solid;
    background:#18212b;color:#fff;font:20px sans-serif;text-align:center`;

  const tell = (words) => {
    const serverHasTold = document.querySelectorAll(".lo-cover:not(#lo-first-cover)").length > 0;
    if (serverHasTold || alert.isConnected) return;
    alert.firstChild.textContent = words;
    for (const status of cover.querySelectorAll('[role="status"]')) status.remove();
    document.getElementById("loading")?.style.setProperty("visibility", "hidden"); // Voila's own "Executing…"
    document.body.append(alert);
  };

  let secondsWithoutProgress = 0;
  let aScriptFailed = false;
  const downloads = new PerformanceObserver((list) => {
    if (list.getEntries().some((entry) => entry.initiatorType === "script")) secondsWithoutProgress = 0;
  });
  downloads.observe({ type: "resource" });
  const onError = (event) => {
    aScriptFailed ||= event instanceof ErrorEvent || event.target instanceof HTMLScriptElement;
  };
  addEventListener("error", onError, { capture: true });

  const watch = setInterval(() => {
    secondsWithoutProgress += 1;
    if (!isStarting()) {
      clearInterval(watch);
      downloads.disconnect();
      alert.remove();
    } else if (aScriptFailed && secondsWithoutProgress > 2) {
      tell("The simulator has not started, since a part of this page failed to load.");
    } else if (secondsWithoutProgress > MOST_SECONDS_WITHOUT_PROGRESS) {
      tell("The simulator has not started yet. The network or the server may be slow. Wait a little longer, or:");
    }
  }, 1000);
}
