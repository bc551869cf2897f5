// The browser sets the pace, with as many ticks in flight as the line carries without a queue.
import { calm, isShown } from "./dom.js";

// Times are in ms.
const SHORTEST_FRAME = 33; // more frames would only take the server from other visitors
const CALM_FRAME = 500;
const MOST_IN_FLIGHT = 10;
const QUEUE_LIMIT = 45; // of waiting behind other frames, which Pause has to wait too
const LOOK_AGAIN = 300;
const TIMER_LATENESS = 8; // so much of it is made up for

// The ticks that are under way, and how many may be. A round trip beyond the quickest one seen means a queue.
class Flight {
  sentAt = new Map(); // by the tick's number, oldest first
  lastNumber = 0;
  allowed = 2;
  quickest = Infinity;
  queue = 0;

  get isFull() {
    return this.sentAt.size >= Math.floor(this.allowed);
  }

  // The gap that spreads the allowed ticks evenly over a round trip.
  get evenGap() {
    if (this.sentAt.size === 0 || this.quickest === Infinity) return 0;
    return this.quickest / this.allowed;
  }

  depart(now) {
    this.lastNumber += 1;
    this.sentAt.set(this.lastNumber, now);
    return this.lastNumber;
  }

  // A frame answers its own tick and all before it.
  arrive(number, now) {
    if (this.sentAt.has(number)) {
      this.measureQueue(now - this.sentAt.get(number));
      this.adjustAllowed();
    }
    for (const sent of this.sentAt.keys()) {
      if (sent <= number) this.sentAt.delete(sent);
    }
  }

  measureQueue(trip) {
    this.quickest = Math.min(this.quickest, trip);
    const waited = trip - this.quickest;
    this.queue += (waited - this.queue) / 4; // a moving average
  }

  // One more for each round trip without a queue, and fewer with one.
  adjustAllowed() {
    if (this.queue > QUEUE_LIMIT) this.allowed -= 0.25;
    else this.allowed += 1 / this.allowed;
    const useful = this.quickest / SHORTEST_FRAME + 2;
    this.allowed = Math.max(1, Math.min(this.allowed, useful, MOST_IN_FLIGHT));
  }

  forgetTicks() {
    this.sentAt.clear();
  }

  // After a rest or a drop, the line may be another.
  startAfresh() {
    this.forgetTicks();
    this.quickest = Infinity;
  }
}

export function paceFrames({ model, views, send, line, signal }) {
  const flight = new Flight();
  let askedAt = 0;
  let timer;

  const isWatched = () => !document.hidden && [...views].some(isShown);

  // Returns the time until the next tick is due.
  function tickIfDue(wait, now) {
    const gap = Math.max(wait, calm.matches ? CALM_FRAME : SHORTEST_FRAME, flight.evenGap);
    if (now >= askedAt + gap) {
      askedAt = Math.max(askedAt + gap, now - TIMER_LATENESS);
      send("tick", { number: flight.depart(now) });
    }
    return askedAt + gap - now;
  }

  function ask() {
    clearTimeout(timer);
    const { wait } = model.get("frame");
    if (wait == null || line.dead || signal.aborted) return;
    const now = performance.now();
    let delay = LOOK_AGAIN;
    if (!isWatched()) flight.forgetTicks();
    else if (line.ready && !flight.isFull) delay = tickIfDue(wait, now);
    if (flight.sentAt.size > 0) line.expectFrame();
    timer = setTimeout(ask, delay);
  }

  function onPainted({ tick, wait }) {
    flight.arrive(tick, performance.now());
    if (wait == null) flight.startAfresh();
    ask();
  }

  line.addEventListener("lost", () => flight.startAfresh()); // its ticks will never be answered
  line.addEventListener("overdue", () => flight.forgetTicks());
  model.on("change:frame", () => {
    const frame = model.get("frame");
    requestAnimationFrame(() => onPainted(frame));
  });
  ask();
}
