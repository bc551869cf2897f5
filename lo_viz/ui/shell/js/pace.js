// Paces the frames by sending ticks, with as many in flight as the connection can carry without queueing.
import { isShown, reducedMotion } from "./dom.js";

// Times are in ms.
const MIN_FRAME_INTERVAL = 33; // a higher frame rate would take server time from other visitors
const REDUCED_MOTION_INTERVAL = 500;
const MAX_IN_FLIGHT = 10;
const MAX_QUEUE_DELAY = 45; // time spent behind other frames, which also delays Pause
const RECHECK_INTERVAL = 300;
const MAX_TIMER_CORRECTION = 8; // the next interval is shortened by up to this much after a late timer

// A congestion window for ticks. Any round-trip time above the minimum seen counts as queueing delay.
class TickWindow {
  sentAt = new Map(); // by the tick's number, oldest first
  lastNumber = 0;
  allowed = 2;
  minRoundTrip = Infinity;
  queueDelay = 0;

  get isFull() {
    return this.sentAt.size >= Math.floor(this.allowed);
  }

  // The interval that spreads the allowed ticks evenly over a round trip.
  get evenInterval() {
    if (this.sentAt.size === 0 || this.minRoundTrip === Infinity) return 0;
    return this.minRoundTrip / this.allowed;
  }

  recordSent(now) {
    this.lastNumber += 1;
    this.sentAt.set(this.lastNumber, now);
    return this.lastNumber;
  }

  // A frame acknowledges its own tick and all earlier ones.
  recordReply(number, now) {
    if (this.sentAt.has(number)) {
      this.measureQueue(now - this.sentAt.get(number));
      this.adjustAllowed();
    }
    for (const sent of this.sentAt.keys()) {
      if (sent <= number) this.sentAt.delete(sent);
    }
  }

  measureQueue(roundTrip) {
    this.minRoundTrip = Math.min(this.minRoundTrip, roundTrip);
    const waited = roundTrip - this.minRoundTrip;
    this.queueDelay += (waited - this.queueDelay) / 4; // a moving average
  }

  // Grow the window by one tick per round trip while there is no queue, and shrink it otherwise.
  adjustAllowed() {
    if (this.queueDelay > MAX_QUEUE_DELAY) this.allowed -= 0.25;
    else this.allowed += 1 / this.allowed;
    const useful = this.minRoundTrip / MIN_FRAME_INTERVAL + 2;
    this.allowed = Math.max(1, Math.min(this.allowed, useful, MAX_IN_FLIGHT));
  }

  forgetTicks() {
    this.sentAt.clear();
  }

  // After an idle period or a disconnection, the round-trip time may have changed.
  reset() {
    this.forgetTicks();
    this.minRoundTrip = Infinity;
  }
}

export function paceFrames({ model, views, send, connection, signal }) {
  const ticks = new TickWindow();
  let lastTickAt = 0;
  let timer;

  const isUnlocked = (root) => getComputedStyle(root).visibility === "visible"; // a locked lesson hides its cells
  const isVisible = () => !document.hidden && [...views].some((root) => isShown(root) && isUnlocked(root));

  // Returns the time until the next tick is due.
  function tickIfDue(wait, now) {
    const minInterval = reducedMotion.matches ? REDUCED_MOTION_INTERVAL : MIN_FRAME_INTERVAL;
    const interval = Math.max(wait, minInterval, ticks.evenInterval);
    if (now >= lastTickAt + interval) {
      lastTickAt = Math.max(lastTickAt + interval, now - MAX_TIMER_CORRECTION);
      send("tick", { number: ticks.recordSent(now) });
    }
    return lastTickAt + interval - now;
  }

  function schedule() {
    clearTimeout(timer);
    const { wait } = model.get("frame");
    if (wait == null || connection.dead || signal.aborted) return;
    const now = performance.now();
    let delay = RECHECK_INTERVAL;
    if (!isVisible()) ticks.forgetTicks();
    else if (connection.ready && !ticks.isFull) delay = tickIfDue(wait, now);
    if (ticks.sentAt.size > 0) connection.expectFrame();
    timer = setTimeout(schedule, delay);
  }

  function onPainted({ tick, wait }) {
    ticks.recordReply(tick, performance.now());
    if (wait == null) ticks.reset();
    schedule();
  }

  connection.addEventListener("lost", () => ticks.reset()); // ticks in flight will never be answered
  connection.addEventListener("overdue", () => ticks.forgetTicks());
  model.on("change:frame", () => {
    const frame = model.get("frame");
    requestAnimationFrame(() => onPainted(frame));
  });
  schedule();
}
