// Removes the loading screen when the page is ready, and shows an alert if the start stalls.
// This script runs between the loading screen and Voila's part of the document; see loading_screen.py.
{
  const MAX_IMAGE_WAIT = 5000; // ms
  const MAX_SECONDS_WITHOUT_PROGRESS = 20;
  const loadingScreen = document.getElementById("lo-loading-screen");

  // The body is already open, so Voila's head elements end up in it, where their styles would override the widgets'.
  const restoreHead = () => {
    const misplaced = document.querySelectorAll("body > :is(title, meta, style, link)");
    if (document.querySelector("body > title")) document.head.querySelector("title").remove();
    document.head.append(...misplaced);
  };

  // Matches widgets, a lesson's text or an error, but not the placeholder of a widget that is still loading.
  const CONTENT = ".jupyter-widgets, .jp-RenderedMarkdown, .jp-RenderedText";
  const hasText = (cells) =>
    getComputedStyle(cells).display !== "none" &&
    [...cells.querySelectorAll(CONTENT)].some((part) => part.innerText.trim());
  const lacksImage = (matrix) =>
    matrix.clientHeight > 0 && getComputedStyle(matrix).visibility === "visible" && !matrix.firstChild;

  const isScriptPending = (cells) => cells.querySelector(".lo-whole-page .lo-bridge:not([data-started])") !== null;

  let textShownAt;
  const removeWhenReady = () => {
    const cells = document.getElementById("rendered_cells");
    if (cells && hasText(cells) && !isScriptPending(cells)) {
      textShownAt ??= performance.now();
      const isComplete = ![...cells.querySelectorAll(".lo-matrix")].some(lacksImage);
      if (isComplete || performance.now() > textShownAt + MAX_IMAGE_WAIT) return loadingScreen.remove();
    }
    requestAnimationFrame(removeWhenReady);
  };

  const bodyObserver = new MutationObserver(() => {
    if (!document.getElementById("rendered_cells")) return;
    bodyObserver.disconnect();
    restoreHead();
    removeWhenReady();
  });
  bodyObserver.observe(document.body, { childList: true });

  // Until the widgets are running and monitor their own connection, this script reports a stalled start.
  // That includes the time after a lesson's text has replaced the loading screen.
  const PENDING_OUTPUT = 'script[type="application/vnd.voila.cell-output+json"]';
  let hasWidgets = false;
  const isStarting = () => {
    hasWidgets ||= [...document.querySelectorAll(PENDING_OUTPUT)].some(({ text }) => text.includes("widget-view"));
    if (loadingScreen.isConnected || document.readyState === "loading") return true;
    if (document.querySelector(".lo-root")) return !document.querySelector(".lo-bridge[data-started]");
    return hasWidgets && !document.querySelector(".jupyter-widgets");
  };

  const alert = document.createElement("div");
  alert.className = "lo-lost";
  alert.setAttribute("role", "alert");
  alert.innerHTML = '<span></span> <a href="" style="color:#ffd34d;font-weight:bold;white-space:nowrap">Try again</a>';
  alert.style.cssText = `position:fixed;z-index:1001;inset:0 0 auto;padding:16px;border-bottom:1px solid;
    background:#18212b;color:#fff;font:20px sans-serif;text-align:center`;

  const showAlert = (message) => {
    const hasServerError = document.querySelectorAll(".lo-server-screen:not(#lo-loading-screen)").length > 0;
    if (hasServerError || alert.isConnected) return;
    for (const status of loadingScreen.querySelectorAll('[role="status"]')) status.remove();
    document.getElementById("loading")?.style.setProperty("visibility", "hidden"); // Voila's own "Executing…"
    const oldBrowserAlert = document.getElementById("lo-old-browser"); // see browser_check.js
    if (oldBrowserAlert) {
      oldBrowserAlert.hidden = false; // it names the more likely cause
    } else {
      alert.firstChild.textContent = message;
      document.body.append(alert);
    }
  };

  let secondsWithoutProgress = 0;
  let scriptFailed = false;
  const downloads = new PerformanceObserver((list) => {
    if (list.getEntries().some((entry) => entry.initiatorType === "script")) secondsWithoutProgress = 0;
  });
  downloads.observe({ type: "resource" });
  const onError = (event) => {
    scriptFailed ||= event instanceof ErrorEvent || event.target instanceof HTMLScriptElement;
  };
  addEventListener("error", onError, { capture: true });

  const watchdog = setInterval(() => {
    secondsWithoutProgress += 1;
    if (!isStarting()) {
      clearInterval(watchdog);
      downloads.disconnect();
      alert.remove();
    } else if (scriptFailed && secondsWithoutProgress > 2) {
      showAlert("The simulator could not start, because part of this page failed to load.");
    } else if (secondsWithoutProgress > MAX_SECONDS_WITHOUT_PROGRESS) {
      showAlert("The simulator has not started yet. The network or the server may be slow. Wait a little longer, or:");
    }
  }, 1000);
}
