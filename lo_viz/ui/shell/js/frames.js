// Puts a frame's texts and pictures in place together, once the pictures are decoded.
import { playMotion, stopMotion } from "../../../pictures/js/motion.js";
import { setAttribute } from "./dom.js";

// Until the kernel knows the screen, a picture may have another shape. It is then smaller, and not squashed.
const FILM = '<svg><image width="100%" height="100%" preserveAspectRatio="xMinYMin meet"/></svg>';
const LINGER = 2000; // ms for which a picture's address outlives its use

// Decoded pictures, by the PNG that they show.
class Images {
  images = new Map();

  decoded(png) {
    if (png && !this.images.has(png)) {
      const image = new Image();
      image.src = URL.createObjectURL(new Blob([png], { type: "image/png" }));
      this.images.set(png, image.decode().catch(() => {}).then(() => image));
    }
    return this.images.get(png);
  }

  keepOnly(needed) {
    for (const [png, image] of this.images) {
      if (needed.includes(png)) continue;
      this.images.delete(png);
      image.then(({ src }) => setTimeout(URL.revokeObjectURL, LINGER, src));
    }
  }
}

function startFilm(figure, name, send) {
  figure.innerHTML = FILM;
  figure.onclick = ({ clientX, clientY }) => {
    const { x, y, width, height } = figure.getBoundingClientRect();
    send(`click ${name}`, { x: (clientX - x) / width, y: (clientY - y) / height });
  };
}

function showFilm(film, { whole, patch }) {
  const [base, overlay] = film.children;
  setAttribute(base, "href", whole.src);
  if (patch) setAttribute(overlay ?? film.appendChild(base.cloneNode()), "href", patch.src);
  else overlay?.remove();
}

export function showFrames({ model, root, send, signal }) {
  const images = new Images();
  const htmlInSlot = new WeakMap();
  const motionInFigure = new WeakMap();
  let latest = { turn: 0, texts: [], films: [] };
  let turns = 0;

  function placeText({ name, html }) {
    const slot = root.querySelector(`.lo-${name}`);
    if (!slot || htmlInSlot.get(slot) === html) return;
    htmlInSlot.set(slot, html);
    slot.innerHTML = html;
  }

  // A motion plays once. If it is painted anew, as for another size, it goes on from where it is.
  function placeMotion(figure, { motion, sheet }) {
    const last = motionInFigure.get(figure);
    if (!motion) {
      stopMotion(figure);
      return;
    }
    if (last?.sheet === sheet) return;
    const startedAt = last?.id === motion.id ? last.startedAt : performance.now();
    motionInFigure.set(figure, { id: motion.id, sheet, startedAt });
    playMotion(figure, sheet, motion, performance.now() - startedAt);
  }

  function placeFilm(film) {
    const figure = root.querySelector(`.lo-matrix.lo-figure-${film.name}`);
    if (!figure) return;
    if (!figure.firstChild) startFilm(figure, film.name, send);
    showFilm(figure.firstChild, film);
    placeMotion(figure, film);
  }

  function place() {
    latest.texts.forEach(placeText);
    latest.films.forEach(placeFilm);
  }

  async function decodeFilm(name) {
    const motion = model.get("motions")[name];
    const pngs = [model.get("pictures")[name], model.get("patches")[name], motion?.sheet];
    const [whole, patch, sheet] = await Promise.all(pngs.map((png) => images.decoded(png)));
    return { name, pngs, whole, patch, motion, sheet };
  }

  async function show() {
    turns += 1;
    const turn = turns;
    const texts = model.get("slots").map((name) => ({ name, html: model.get(name) }));
    const films = await Promise.all(Object.keys(model.get("pictures")).map(decodeFilm));
    if (turn < latest.turn) return; // a later frame was decoded sooner
    latest = { turn, texts, films };
    place();
    if (turn === turns) images.keepOnly(films.flatMap((film) => film.pngs));
  }

  model.on("change:frame change:pictures", show);
  const arrivals = new MutationObserver(place); // a widget's element comes some time after its frame
  arrivals.observe(root, { childList: true, subtree: true });
  signal.addEventListener("abort", () => arrivals.disconnect());
  show();
}
