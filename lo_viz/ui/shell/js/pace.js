const SHORTEST_FRAME = 33; // ms; more frames would only take the server from other visitors
const CALM_FRAME = 500;
const MOST_IN_FLIGHT = 10;
const QUEUE_LIMIT = 45; // ms of waiting behind other frames, which Pause has to wait too
const STALLED = 8000;

// The browser sets the pace, with as many ticks in flight as the line carries without a queue: a round
// trip that grows beyond the quickest one seen means a queue. A hidden tab asks for nothing.
function paceFrames({ model, views, send, line, signal }) {
  const sentAt = new Map();
  let number = 0, allowed = 2, quickest = Infinity, queue = 0, askedAt = 0, timer;
  const ask = () => {
    clearTimeout(timer);
    const { wait } = model.get("frame"), now = performance.now();
    if (wait == null || signal.aborted) return;
    timer = setTimeout(ask, 300);
    if (document.hidden || ![...views].some(isShown) || !line.ready) return sentAt.clear();
    if (now - sentAt.values().next().value > STALLED + 4 * queue) return line.reconnect();
    if (sentAt.size >= Math.floor(allowed)) return;
    const even = sentAt.size ? quickest / allowed : 0;
    const gap = Math.max(wait, calm.matches ? CALM_FRAME : SHORTEST_FRAME, even < Infinity ? even : 0);
    if (now >= askedAt + gap) {
      askedAt = Math.max(askedAt + gap, now - 8); // a timer's lateness is made up for
      sentAt.set(++number, now);
      send("tick", { number });
    }
    clearTimeout(timer);
    timer = setTimeout(ask, askedAt + gap - now);
  };
  const painted = ({ tick, wait }) => {
    if (sentAt.has(tick)) {
      const trip = performance.now() - sentAt.get(tick);
      quickest = Math.min(quickest, trip);
      queue += (trip - quickest - queue) / 4;
      allowed += queue > QUEUE_LIMIT ? -0.25 : 1 / allowed;
      allowed = Math.max(1, Math.min(allowed, quickest / SHORTEST_FRAME + 2, MOST_IN_FLIGHT));
    }
    for (const sent of sentAt.keys()) if (sent <= tick || wait == null) sentAt.delete(sent);
    if (wait == null) quickest = Infinity;
    ask();
  };
  model.on("change:frame", () => {
    const frame = model.get("frame");
    requestAnimationFrame(() => painted(frame));
  });
  ask();
}
