// Starts the chores that only a browser can do. bridge.py describes the messages, and joins the files here.

function render({ model, el }) {
  const life = new AbortController();
  const send = (type, content, buffers) => {
    // Voila drops the kernel as soon as a link is followed, while the old page is still on show.
    if (!model.widget_manager?.kernel?.isDisposed) model.send({ type, ...content }, undefined, buffers);
  };
  const start = () => {
    const root = el.closest(".lo-root");
    if (life.signal.aborted) return;
    if (!root?.isConnected) return void setTimeout(start, 20);
    const context = { model, el, root, send, signal: life.signal };
    const setups = [paceFrames, handleClicks, handleKeys, allowShutdown, watchConnection];
    setups.forEach((setUp) => setUp(context));
    const chores = [reportScreen, speak, addAccessibleNames, keepAddress].map((chore) => chore(context));
    const tidy = () => chores.forEach((chore) => chore());
    const timer = setInterval(tidy, 400);
    model.on("change:frame", () => model.get("frame").wait == null && requestAnimationFrame(tidy));
    life.signal.addEventListener("abort", () => clearInterval(timer));
    tidy();
  };
  start();
  return () => life.abort();
}

export default { initialize: handleDownloads, render };
