// Starts the chores that only a browser can do. bridge.py describes the messages, and joins the files here.

function sender(model) {
  return (type, content, buffers) => {
    // Voila drops the kernel as soon as a link is followed, while the old page is still on show.
    if (!model.widget_manager?.kernel?.isDisposed) model.send({ type, ...content }, undefined, buffers);
  };
}

export default () => {
  const views = new Set();
  let line;

  // What must happen once, however many views the widget has.
  function initialize({ model }) {
    const life = new AbortController();
    const context = { model, views, send: sender(model), signal: life.signal };
    line = watchLine(context);
    [paceFrames, handleDownloads].forEach((setUp) => setUp({ ...context, line }));
    return () => life.abort();
  }

  function render({ model, el }) {
    const life = new AbortController();
    const start = () => {
      const root = el.closest(".lo-root");
      if (life.signal.aborted) return;
      if (!root?.isConnected) return void setTimeout(start, 20);
      views.add(root);
      const context = { model, el, root, line, send: sender(model), signal: life.signal };
      [showFrames, handleClicks, handleKeys, followLinks, keepAnswers, allowShutdown, watchConnection].forEach((setUp) => setUp(context));
      const chores = [reportScreen, speak, addAccessibleNames, keepAddress, measureForPrint].map((chore) => chore(context));
      const tidy = () => chores.forEach((chore) => chore());
      const timer = setInterval(tidy, 400);
      model.on("change:frame", () => model.get("frame").wait == null && requestAnimationFrame(tidy));
      life.signal.addEventListener("abort", () => {
        clearInterval(timer);
        views.delete(root);
      });
      tidy();
    };
    start();
    return () => life.abort();
  }

  return { initialize, render };
};
