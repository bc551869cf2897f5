const SHORTEST_FRAME = 25; // ms; more frames would only take the server from other visitors
const CALM_FRAME = 500;

// Asks for the next frame once the one before this is painted, so the kernel works while the browser
// paints. A hidden tab paints nothing, so it asks for nothing.
function paceFrames({ model, root, send, signal }) {
  let timer, askedAt = 0, painted = Promise.resolve();
  const schedule = async () => {
    clearTimeout(timer);
    const { id, wait } = model.get("frame");
    const before = painted;
    painted = new Promise(requestAnimationFrame);
    await before;
    const ask = () => {
      if (signal.aborted || id !== model.get("frame").id) return;
      if (document.hidden || !isShown(root)) return void (timer = setTimeout(ask, 300));
      askedAt = performance.now();
      send("tick", { id });
    };
    if (wait == null) return;
    const delay = Math.max(wait, askedAt + (calm.matches ? CALM_FRAME : SHORTEST_FRAME) - performance.now());
    if (delay > 0) timer = setTimeout(ask, delay);
    else ask();
  };
  model.on("change:frame", schedule);
  schedule();
}
