// Puts a frame's texts and pictures in place together, once the pictures are decoded.
import { setAttribute } from "./dom.js";

const FILM = '<svg><image width="100%" height="100%" preserveAspectRatio="none"/></svg>';
const LINGER = 2000; // ms for which a picture's address outlives its use

// The addresses of decoded pictures, by the PNG that they show.
class Images {
  addresses = new Map();

  decoded(png) {
    if (png && !this.addresses.has(png)) {
      const image = new Image();
      image.src = URL.createObjectURL(new Blob([png], { type: "image/png" }));
      this.addresses.set(png, image.decode().catch(() => {}).then(() => image.src));
    }
    return this.addresses.get(png);
  }

  keepOnly(needed) {
    for (const [png, address] of this.addresses) {
      if (needed.includes(png)) continue;
      this.addresses.delete(png);
      address.then((url) => setTimeout(URL.revokeObjectURL, LINGER, url));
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
  setAttribute(base, "href", whole);
  if (patch) setAttribute(overlay ?? film.appendChild(base.cloneNode()), "href", patch);
  else overlay?.remove();
}

export function showFrames({ model, root, send, signal }) {
  const images = new Images();
  const htmlInSlot = new WeakMap();
  let latest = { turn: 0, texts: [], films: [] };
  let turns = 0;

  function placeText({ name, html }) {
    const slot = root.querySelector(`.lo-${name}`);
    if (!slot || htmlInSlot.get(slot) === html) return;
    htmlInSlot.set(slot, html);
    slot.innerHTML = html;
  }

  function placeFilm(film) {
    const figure = root.querySelector(`.lo-matrix.lo-figure-${film.name}`);
    if (!figure) return;
    if (!figure.firstChild) startFilm(figure, film.name, send);
    showFilm(figure.firstChild, film);
  }

  function place() {
    latest.texts.forEach(placeText);
    latest.films.forEach(placeFilm);
  }

  async function decodeFilm(name) {
    const pngs = [model.get("pictures")[name], model.get("patches")[name]];
    const [whole, patch] = await Promise.all(pngs.map((png) => images.decoded(png)));
    return { name, pngs, whole, patch };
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
