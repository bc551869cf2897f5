// The exported player. It only shows what player.py has painted and worded.
import { playMotion, stopMotion } from "./motion.js";
import { actionOf, isArrow } from "./shortcuts.js";

const EVENT_KINDS = new Set(["extra", "free", "mutation", "miss"]);
const CALM_SECONDS = 0.5;
const SHORTEST_MOVING_FRAME = 0.4; // seconds; quicker frames are fast play
const MOVING_SHARE = 0.85; // of a frame's time
const calm = matchMedia("(prefers-reduced-motion: reduce)");
const find = (selector) => document.querySelector(selector);

// Keeps the elements that are there, so that a picture stays until the next is ready.
function fill(parent, tag, items, update) {
  while (parent.children.length > items.length) parent.lastChild.remove();
  items.forEach((item, i) => update(parent.children[i] ?? parent.appendChild(document.createElement(tag)), item, i));
}

function showWords({ status, headings, sentences }) {
  find(".lo-status").textContent = status;
  fill(find("#headings"), "div", headings, (div, text) => {
    div.textContent = text;
  });
  fill(find("#sentences"), "div", sentences, (div, [kind, text]) => {
    div.className = `lo-said lo-kind-${kind}`;
    div.textContent = text;
  });
}

async function decoded(address) {
  const image = new Image();
  image.src = address;
  await image.decode();
  return image;
}

let turns = 0;

// A motion gets at most `seconds`, and none if that is 0. Its picture waits for it, or the end would show first.
async function showMatrices({ status, pictures, motions }, seconds) {
  turns += 1;
  const turn = turns;
  const sheets = seconds ? await Promise.all(motions.map((motion) => motion && decoded(motion.sheet))) : [];
  if (turn < turns) return;
  fill(find(".lo-matrix"), "div", pictures, (figure, picture, i) => {
    const image = figure.firstChild ?? figure.appendChild(new Image());
    image.decoding = "sync";
    image.src = picture;
    image.alt = `The population. ${status}`;
    if (sheets[i]) playMotion(figure, sheets[i], { ...motions[i], seconds: Math.min(motions[i].seconds, seconds) });
    else stopMotion(figure);
  });
}

function showPlot(plot, uncovered) {
  find(".lo-figure-diversity").hidden = !plot;
  if (!plot) return;
  const over = find("#over");
  if (over.src !== plot.over) {
    over.src = plot.over;
    over.alt = plot.alt;
    find("#under").src = plot.under;
  }
  over.style.clipPath = `inset(0 ${100 - 100 * uncovered}% 0 0)`;
}

function listen(actions) {
  for (const button of document.querySelectorAll("button")) {
    button.onclick = ({ detail }) => {
      if (detail) button.blur(); // after a click with the mouse, Space plays
      actions[button.id]();
    };
  }
  addEventListener("keydown", (event) => {
    const action = actionOf(event);
    const pressesButton = event.key === " " && event.target.matches("button");
    const movesSlider = isArrow(event) && event.target.matches("input");
    if (!action || pressesButton || movesSlider) return;
    event.preventDefault();
    actions[action]();
  });
}

export function startPlayer({ title, remark, frames, plots }) {
  const stills = [...frames.keys()].filter((index) => !frames[index].passing);
  const timeline = find("input");
  let now = stills[0];
  let timer = null;

  const nextStill = (wanted) => stills.find((index) => index > now && wanted(frames[index]));

  function show(index, motionSeconds) {
    const frame = frames[index];
    now = index;
    showWords(frame);
    showMatrices(frame, motionSeconds);
    showPlot(plots[frame.plot], frame.uncovered);
    timeline.value = Math.max(0, stills.findLastIndex((still) => still <= now));
    timeline.setAttribute("aria-valuetext", frame.status);
    find("#extra").disabled = nextStill((later) => later.extra) === undefined;
  }

  // A beat that only Play shows gives way to the still picture of its step.
  function stillOf(index) {
    if (!frames[index].passing) return index;
    return frames[index + 1]?.extra ? index + 1 : index - 1;
  }

  function rest(index = now, motionSeconds = 0) {
    clearTimeout(timer);
    timer = null;
    find("#toggle").textContent = "Play";
    find("#sentences").setAttribute("aria-live", "polite");
    show(stillOf(index), motionSeconds);
  }

  function play(index) {
    if (index >= frames.length) return rest();
    if (calm.matches && frames[index].passing) return play(index + 1);
    find("#toggle").textContent = "Pause";
    find("#sentences").removeAttribute("aria-live");
    const seconds = Math.max(frames[index].seconds, calm.matches ? CALM_SECONDS : 0);
    show(index, seconds >= SHORTEST_MOVING_FRAME ? MOVING_SHARE * seconds : 0);
    timer = setTimeout(play, 1000 * seconds, index + 1);
  }

  function toggle() {
    if (timer) rest();
    else if (now >= stills.at(-1)) play(0);
    else play(now + 1);
  }

  function goOn(wanted) {
    const index = nextStill(wanted);
    if (index === undefined) rest();
    else rest(index, Infinity);
  }

  listen({
    toggle,
    step: () => goOn(() => true),
    back: () => rest(stills.findLast((index) => index < now)),
    extra: () => goOn((frame) => frame.extra),
    next: () => goOn((frame) => frame.sentences.some(([kind]) => EVENT_KINDS.has(kind))),
  });
  timeline.max = stills.length - 1;
  timeline.oninput = () => rest(stills[timeline.value]);
  find("footer").textContent = `${title}. ${remark} Recorded with lo_viz.`;
  rest();
  find("#unstarted").remove();
  find("main").hidden = false;
}
