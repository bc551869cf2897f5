// Runs in the page for test_layout.py. It finds layout faults, and tells when the page has come to rest.
(() => {
  const SLACK = 1.5; // px, for rounding
  const ARROW_WIDTH = 24; // px, of a menu
  const CAPTIONS = ".lo-tour, .lo-note-text, .lo-said, .lo-quiz .widget-html";
  const FOR_SCREEN_READERS = ".lo-bridge, .lo-unseen, mjx-assistive-mml";
  const CELL_STILL_LOADING = 'script[type$="cell-output+json"], .lm-Panel.jp-OutputArea-output:not(:has(.jupyter-widgets))';
  const HIDDEN = '.lo-behind, g[style*="display: none"]'; // checkVisibility misses the latter

  const all = (selector) => [...document.querySelectorAll(selector)];
  const isShown = (element) => element.checkVisibility({ visibilityProperty: true }) && !element.closest(HIDDEN);
  const quoted = (text) => `“${text.trim().slice(0, 40)}”`;

  // Activity

  const unanswered = new Set();
  let sent = 0;
  const asText = (data) => (typeof data === "string" ? data : new TextDecoder().decode(data));

  function noteReply({ data }) {
    const message = asText(data);
    if (!/"execution_state": ?"idle"/.test(message)) return;
    for (const id of unanswered) if (message.includes(id)) unanswered.delete(id);
  }

  const send = WebSocket.prototype.send;
  WebSocket.prototype.send = function (data) {
    const message = asText(data);
    if (message.includes('"comm_msg"')) {
      unanswered.add(message.match(/"msg_id":"([^"]+)"/)[1]);
      sent += 1;
      this.addEventListener("message", noteReply);
    }
    send.call(this, data);
  };

  let decoding = 0; // a frame's text is shown once its pictures are decoded
  const decode = HTMLImageElement.prototype.decode;
  HTMLImageElement.prototype.decode = function () {
    decoding += 1;
    return decode.call(this).finally(() => (decoding -= 1));
  };

  // bqplot resizes a figure only while it is on the screen, so every figure is told that it is.
  window.IntersectionObserver = class extends IntersectionObserver {
    constructor(callback, options) {
      super(callback, { ...options, rootMargin: "100000px", scrollMargin: "100000px" });
    }
  };

  const onRealFrame = requestAnimationFrame.bind(window); // before the test's clock replaces it
  const nextFrame = () => new Promise(onRealFrame);

  function isBusy() {
    const hasEmptyFigure = all(".lo-figure").some((figure) => isShown(figure) && !figure.querySelector("image, text"));
    return unanswered.size > 0 || decoding > 0 || hasEmptyFigure || document.querySelector(CELL_STILL_LOADING);
  }

  // Text

  // Each line of visible text, with its element and its box.
  function linesOfText() {
    const lines = [];
    const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    const range = document.createRange();
    while (walker.nextNode()) {
      const { data: text, parentElement: element } = walker.currentNode;
      if (!text.trim() || !isShown(element) || element.closest(FOR_SCREEN_READERS)) continue;
      const style = getComputedStyle(element);
      if (style.clipPath === "inset(50%)") continue; // the page's title, on a narrow screen
      const fontSize = parseFloat(style.fontSize);
      range.selectNodeContents(walker.currentNode);
      for (const { left, right, top, bottom, width, height } of range.getClientRects()) {
        const leading = width > height ? Math.max(0, height - 0.8 * fontSize) / 2 : 0.2 * fontSize; // has no ink
        if (width > 0) lines.push({ text, element, box: { left, right, top: top + leading, bottom: bottom - leading } });
      }
    }
    return lines;
  }

  // Scrolling up and down is normal. Text that needs scrolling sideways counts as cut off.
  function isCutOff({ element, box }) {
    let scrolls = false;
    for (let parent = element; parent !== document.body; parent = parent.parentElement) {
      const { overflowX, overflowY, display, position } = getComputedStyle(parent);
      if (display === "inline" || display === "contents") continue;
      const frame = parent.getBoundingClientRect();
      if (overflowX !== "visible" && (box.left < frame.left - SLACK || box.right > frame.right + SLACK)) return true;
      scrolls ||= /auto|scroll/.test(overflowY) && parent.scrollHeight > parent.clientHeight;
      const sticksOut = box.top < frame.top - SLACK || box.bottom > frame.bottom + SLACK;
      if (overflowY !== "visible" && sticksOut && !scrolls) return true;
      if (position === "fixed") break; // its ancestors do not clip it
    }
    return box.left < -SLACK || box.right > innerWidth + SLACK;
  }

  function scrollerOf(element) {
    for (let parent = element; parent; parent = parent.parentElement) {
      const canScroll = /auto|scroll/.test(getComputedStyle(parent).overflowY);
      if (canScroll && parent.scrollHeight > parent.clientHeight) return parent;
    }
    return document.scrollingElement;
  }

  function overlaps(lines) {
    const isMarker = ({ text, element }) => text.length === 1 && element.closest(".object_grp"); // such as a star
    const plain = lines.filter((line) => !isMarker(line) && !line.element.closest("math, mjx-container"));
    return plain.flatMap((a, index) =>
      plain
        .slice(index + 1)
        .filter(({ box }) => Math.min(a.box.right, box.right) - Math.max(a.box.left, box.left) > SLACK)
        .filter(({ box }) => Math.min(a.box.bottom, box.bottom) - Math.max(a.box.top, box.top) > SLACK)
        .filter((b) => scrollerOf(a.element) === scrollerOf(b.element)) // or one may be scrolled out of view
        .map((b) => `${quoted(a.text)} overlaps ${quoted(b.text)}`),
    );
  }

  // A field draws its text itself, so the text has no box to measure.
  function cutOffFields() {
    const context = document.createElement("canvas").getContext("2d");
    const menus = all("select").filter(isShown).filter((menu) => {
      context.font = getComputedStyle(menu).font;
      return context.measureText(menu.selectedOptions[0]?.text ?? "").width > menu.clientWidth - ARROW_WIDTH;
    });
    const inputs = all(".lo-dashboard .lo-field > input").filter((input) => isShown(input) && input.scrollWidth > input.clientWidth);
    return [...menus.map((menu) => menu.selectedOptions[0].text), ...inputs.map((input) => input.value)];
  }

  // Buttons and pictures

  function isOnTopAt(element, x, y) {
    return element.contains(document.elementFromPoint(x, y));
  }

  function isWithinScreen(box) {
    return box.top >= -SLACK && box.bottom <= innerHeight + SLACK && box.left >= -SLACK && box.right <= innerWidth + SLACK;
  }

  function canBePressed(button) {
    const box = button.getBoundingClientRect();
    return isWithinScreen(box) && isOnTopAt(button, box.left + box.width / 2, box.top + box.height / 2);
  }

  function isWhollyInView(element) {
    const box = element.getBoundingClientRect();
    const heights = [box.top + 3, box.bottom - 3];
    return isWithinScreen(box) && heights.every((y) => isOnTopAt(element, box.left + box.width / 2, y));
  }

  // The tour needs no scrolling at all, and each of its buttons belongs to the task.
  function tourFaults() {
    const buttons = all(".lo-dashboard .lo-touring button:not(.lo-cursor)").filter(isShown);
    const parts = all(".lo-dashboard .lo-touring :is(.lo-tour, .lo-matrix, .lo-plot, .lo-slot:not(:empty))").filter(isShown);
    return [
      ...buttons.filter((button) => !canBePressed(button)).map((button) => `${quoted(button.innerText)} cannot be pressed`),
      ...parts.filter((part) => !isWhollyInView(part)).map((part) => `${part.className.match(/lo-\S+/)} is not wholly in view`),
    ];
  }

  // The names of the buttons that a caption tells the reader to press.
  function namesIn(caption, buttons) {
    const names = new Set(buttons.map((button) => button.textContent.trim()).filter(Boolean));
    const longestFirst = [...names].toSorted((a, b) => b.length - a.length);
    const orders = caption.textContent.split(/\b[Pp]ress “?/).slice(1);
    return new Set(orders.map((order) => longestFirst.find((name) => order.startsWith(name))).filter(Boolean));
  }

  // A caption at the top of the page is read without scrolling. One further down may be anywhere on the screen.
  function canBePressedWhileReading(caption, buttons) {
    if (buttons.some(canBePressed) && isWithinScreen(caption.getBoundingClientRect())) return true;
    if (caption.closest(".lo-dashboard > .lo-note")) return false;
    const scroller = scrollerOf(caption.parentElement);
    const { scrollTop } = scroller;
    const found = ["start", "end"].some((block) => {
      caption.scrollIntoView({ block, behavior: "instant" });
      return buttons.some(canBePressed);
    });
    scroller.scrollTop = scrollTop;
    return found;
  }

  function captionFaults() {
    const buttons = all(".lo-root button").filter(isShown);
    return all(CAPTIONS).filter(isShown).flatMap((caption) =>
      [...namesIn(caption, buttons)]
        .filter((name) => !canBePressedWhileReading(caption, buttons.filter((button) => button.textContent.trim() === name)))
        .map((name) => `${quoted(name)} cannot be pressed while reading ${quoted(caption.textContent)}`),
    );
  }

  window.layoutProbe = {
    // Null while the page is busy. Otherwise it stays the same until a message is sent, or a text moves or changes.
    async fingerprint({ width, height }) {
      if (innerWidth !== width || innerHeight !== height) return null;
      await nextFrame();
      await nextFrame(); // the resize observers of the first one have run now
      if (isBusy()) return null;
      const texts = JSON.stringify(linesOfText().map(({ text, box }) => [text, box]));
      return { sent, texts, hasPlots: all(".lo-plot").some(isShown) };
    },

    faults() {
      for (const part of all("html, body, .lo-root, .lo-main, .lo-side, .lo-drawer")) part.scrollTop = 0;
      const lines = linesOfText();
      const cutOff = [...lines.filter(isCutOff).map((line) => line.text), ...cutOffFields()];
      const tooWide = all("html, .lo-dashboard").some((page) => page.scrollWidth > page.clientWidth);
      return [
        ...new Set([
          ...(tooWide ? ["the page scrolls sideways"] : []),
          ...cutOff.map((text) => `${quoted(text)} is cut off`),
          ...overlaps(lines),
          ...tourFaults(),
          ...captionFaults(),
        ]),
      ];
    },
  };
})();
