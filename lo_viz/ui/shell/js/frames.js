const FILM = '<svg><image width="100%" height="100%" preserveAspectRatio="none"/></svg>';

// Puts a frame's texts and pictures in place together, once the pictures are decoded.
function showFrames({ model, root, send, signal }) {
  const images = new Map(); // by the PNG that they show
  const shown = new WeakMap();
  let started = 0, finished = 0, place = () => {};
  const decoded = (png) => {
    if (png && !images.has(png)) {
      const image = Object.assign(new Image(), { src: URL.createObjectURL(new Blob([png], { type: "image/png" })) });
      images.set(png, image.decode().catch(() => {}).then(() => image.src));
    }
    return images.get(png);
  };
  const show = async () => {
    const turn = ++started, pictures = model.get("pictures"), patches = model.get("patches");
    const texts = model.get("slots").map((name) => [name, model.get(name)]);
    const films = await Promise.all(
      Object.keys(pictures).map(async (name) => [name, ...(await Promise.all([pictures[name], patches[name]].map(decoded)))]),
    );
    if (turn < finished) return;
    finished = turn;
    (place = () => {
      for (const [name, html] of texts) {
        const slot = root.querySelector(`.lo-${name}`);
        if (!slot || shown.get(slot) === html) continue;
        shown.set(slot, html);
        slot.innerHTML = html;
      }
      for (const film of films) placeFilm(root, send, ...film);
    })();
    if (turn < started) return;
    const needed = new Set([...Object.values(pictures), ...Object.values(patches)]);
    for (const [png, address] of images) {
      if (!needed.has(png) && images.delete(png)) address.then((url) => setTimeout(URL.revokeObjectURL, 2000, url));
    }
  };
  model.on("change:frame change:pictures", show);
  const arrivals = new MutationObserver(() => place()); // a widget's element comes some time after its frame
  arrivals.observe(root, { childList: true, subtree: true });
  signal.addEventListener("abort", () => arrivals.disconnect());
  show();
}

function placeFilm(root, send, name, whole, patch) {
  const figure = root.querySelector(`.lo-matrix.lo-figure-${name}`);
  if (!figure) return;
  if (!figure.firstChild) {
    figure.innerHTML = FILM;
    figure.onclick = ({ clientX, clientY }) => {
      const { x, y, width, height } = figure.getBoundingClientRect();
      send(`click ${name}`, { x: (clientX - x) / width, y: (clientY - y) / height });
    };
  }
  const film = figure.firstChild, base = film.firstChild;
  setAttribute(base, "href", whole);
  if (patch) setAttribute(film.children[1] ?? film.appendChild(base.cloneNode()), "href", patch);
  else film.children[1]?.remove();
}
