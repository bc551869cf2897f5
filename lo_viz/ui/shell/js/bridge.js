// The chores that only a browser can do. bridge.py describes the messages.

const KEYS = { p: "toggle", " ": "toggle", ".": "step", ",": "back", n: "next", e: "extra" };
const PAGE_KEYS = { ...KEYS, ArrowRight: "step", ArrowLeft: "back" }; // JupyterLab uses the arrows itself
const SPEECH_GAP = 6000;
const SHORTEST_FRAME = 25; // ms; more frames would only take the server from other visitors
const CALM_FRAME = 500;
const NEXT_PAGE_TIME = 20000;
const standalone = Boolean(document.body.dataset.voila);

function create(tag, properties, parent) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

const isShown = (root) => root.getClientRects().length > 0;

function setAttribute(node, name, value) {
  if (node.getAttribute(name) !== value) node.setAttribute(name, value);
}

// Asks for the next frame once the one before this is painted, so the kernel works while the browser
// paints. A hidden tab paints nothing, so it asks for nothing.
function paceFrames({ model, root, send, signal }) {
  const calm = matchMedia("(prefers-reduced-motion: reduce)");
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

function reportScreen({ root, send }) {
  let reported;
  return () => {
    const matrix = root.querySelector(".lo-matrix");
    const screen = {
      width: matrix?.clientWidth ?? 0,
      height: matrix?.clientHeight ?? 0,
      density: devicePixelRatio,
      dark: document.body.dataset.jpThemeLight === "false",
    };
    if (isShown(root) && JSON.stringify(screen) !== reported) {
      reported = JSON.stringify(screen);
      send("screen", screen);
    }
  };
}

function speak({ model, el }) {
  const region = create("div", { className: "lo-spoken lo-unseen" }, el);
  region.setAttribute("aria-live", "polite");
  let spokenAt = -Infinity;
  return () => {
    const { say = "", wait } = model.get("frame");
    const resting = wait == null || wait > 2000;
    if (say !== region.textContent && (resting || performance.now() - spokenAt > SPEECH_GAP)) {
      region.textContent = say;
      spokenAt = performance.now();
    }
  };
}

// ipywidgets and bqplot offer no way to set these from Python.
function addAccessibleNames({ model, root }) {
  return () => {
    for (const slider of root.querySelectorAll(".widget-slider")) {
      const handle = slider.querySelector(".noUi-handle");
      const field = slider.closest(".lo-number")?.querySelector("input");
      if (handle) setAttribute(handle, "aria-label", slider.querySelector("label").textContent);
      if (handle && field) setAttribute(handle, "aria-valuetext", field.value);
    }
    for (const button of root.querySelectorAll(".lo-switch")) {
      setAttribute(button, "aria-pressed", String(button.classList.contains("lo-on")));
    }
    for (const [name, text] of Object.entries(model.get("frame").figures ?? {})) {
      for (const figure of root.querySelectorAll(`.lo-figure-${name}`)) {
        setAttribute(figure, "role", "img");
        setAttribute(figure, "aria-label", text);
      }
    }
  };
}

function ownAddress(query) {
  const kept = [...new URLSearchParams(location.search)].filter(([key]) => key === "theme");
  return `${location.pathname}?${[query, new URLSearchParams(kept).toString()].filter(Boolean).join("&")}`;
}

function keepAddress({ model }) {
  return () => {
    const { query } = model.get("frame");
    if (!standalone || !model.get("owns_page") || !query) return;
    const address = ownAddress(query);
    if (address !== location.pathname + location.search) history.replaceState(null, "", address);
  };
}

// Copying and choosing a file are allowed only inside the click itself.
function handleClicks({ model, el, root, send, signal }) {
  const picker = create("input", { type: "file", hidden: true }, el);
  picker.onchange = async () => {
    const [file] = picker.files;
    if (file) send("file", { name: file.name }, [await file.slice(0, model.get("most_file_bytes") + 1).arrayBuffer()]);
    picker.value = "";
  };
  const copyLink = async () => {
    const { shared, whole, shared_link } = model.get("frame");
    const here = standalone && model.get("owns_page") ? location.origin + location.pathname : "http://localhost:8866/";
    const text = shared_link || `${here}?${shared}`;
    let copied = false;
    if (whole) {
      // A classroom's plain-HTTP address has no clipboard API.
      const previous = document.activeElement;
      const field = create("textarea", { value: text, className: "lo-unseen" }, el);
      field.select();
      copied = document.execCommand("copy");
      field.remove();
      previous?.focus();
      copied ||= await navigator.clipboard?.writeText(text).then(() => true, () => false);
    }
    send("copied", { text, copied: Boolean(copied) });
  };
  const onClick = ({ target }) => {
    if (target.closest(".lo-open-file")) picker.click();
    if (target.closest(".lo-copy-link")) copyLink();
    const mark = target.closest("[data-t]");
    if (mark) send("seek", { t: Number(mark.dataset.t) });
  };
  root.addEventListener("click", onClick, { signal });
}

function handleKeys({ model, root, send, signal }) {
  const wholePage = standalone && model.get("owns_page");
  root.tabIndex = -1;
  const onKey = (event) => {
    const { key, target } = event;
    const action = (standalone ? PAGE_KEYS : KEYS)[key];
    const typing = target.closest("input:not([type=checkbox]), textarea, select, [contenteditable]");
    const taken = target.closest(key === " " ? "button, input, a, summary" : ".noUi-handle") && !/^\S$/.test(key);
    if (!action || typing || taken || event.ctrlKey || event.metaKey || event.altKey) return;
    if (!model.get("frame").keys) return;
    event.preventDefault();
    event.stopPropagation();
    if (!event.repeat || action !== "toggle") send("key", { action });
  };
  (wholePage ? document : root).addEventListener("keydown", onKey, { signal });
}

function handleDownloads({ model, el }) {
  model.on("msg:custom", async ({ name, type, rasterise }, [data]) => {
    let blob = new Blob([data], { type });
    if (rasterise) {
      const image = Object.assign(new Image(), { src: URL.createObjectURL(blob) });
      await image.decode();
      const canvas = new OffscreenCanvas(2 * image.width, 2 * image.height);
      canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
      URL.revokeObjectURL(image.src);
      blob = await canvas.convertToBlob();
    }
    const link = create("a", { href: URL.createObjectURL(blob), download: name }, el);
    link.click();
    link.remove();
    setTimeout(() => URL.revokeObjectURL(link.href), 10000);
  });
}

// Voila asks the server to end the kernel when the tab closes, and is refused unless this cookie exists.
function allowShutdown() {
  if (!standalone || /\b_xsrf=/.test(document.cookie)) return;
  const secret = [...crypto.getRandomValues(new Uint8Array(16))].map((byte) => byte.toString(16).padStart(2, "0"));
  document.cookie = `_xsrf=${secret.join("")}; path=/; SameSite=Lax`;
}

// Sends the kernel nothing, so that a hub's idle limit works as its owners meant.
function watchConnection({ model, signal }) {
  const kernel = model.widget_manager?.kernel;
  if (!standalone || !kernel || document.querySelector(".lo-lost")) return;
  const banner = create("div", { className: "lo-lost", hidden: true }, document.body);
  banner.setAttribute("role", "alert");
  create("span", { textContent: "The connection to the simulator is lost. " }, banner);
  const resume = create("a", { textContent: model.get("owns_page") ? "Resume at this moment" : "Reload" }, banner);
  let dead = false, silent = 0, leftAt = -Infinity;
  addEventListener("beforeunload", () => (leftAt = performance.now()), { signal });
  const update = () => {
    dead ||= /dead|restarting/.test(kernel.status);
    const { query, link, whole } = model.get("frame");
    resume.href = (model.get("owns_page") && (link || ownAddress(query))) || location.href;
    if (whole === false) resume.textContent = "Start again with these settings (the moment is too big for a link)";
    const leaving = performance.now() - leftAt < NEXT_PAGE_TIME;
    banner.hidden = leaving ? banner.hidden : !dead && silent < 2 && kernel.connectionStatus === "connected";
  };
  const address = `${kernel.serverSettings.baseUrl}api/kernels/${kernel.id}?no_track_activity=1`;
  const poll = setInterval(async () => {
    const answer = await fetch(address, { signal: AbortSignal.timeout(5000) }).catch(() => null);
    silent = answer?.ok ? 0 : silent + 1;
    update();
  }, 2000);
  kernel.statusChanged.connect(() => /dead|restarting/.test(kernel.status) && update());
  kernel.connectionStatusChanged.connect(() => kernel.connectionStatus !== "connected" && setTimeout(update, 1000));
  // A page that comes back from the browser's history has lost its kernel.
  addEventListener("pageshow", (event) => event.persisted && location.reload(), { signal });
  signal.addEventListener("abort", () => clearInterval(poll));
}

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
    const setups = [paceFrames, handleClicks, handleKeys, handleDownloads, allowShutdown, watchConnection];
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

export default { render };
