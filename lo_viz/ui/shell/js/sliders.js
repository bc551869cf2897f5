// A slider would jump to a finger as soon as it lands, even one that only wants to scroll. So sliders get no
// touches. A tap reaches them as the browser's own mouse events, and a sideways drag as ours.

const DECIDING_DISTANCE = 8; // px that a finger moves before its direction counts

function sendMouse(type, target, { clientX, clientY }) {
  const buttons = type === "mouseup" ? 0 : 1;
  target.dispatchEvent(new MouseEvent(type, { bubbles: true, cancelable: true, clientX, clientY, buttons }));
}

function grab(handle) {
  const { x, y, width, height } = handle.getBoundingClientRect();
  sendMouse("mousedown", handle, { clientX: x + width / 2, clientY: y + height / 2 });
}

export function guardSliders({ root, signal }) {
  let touch = null; // the one that began on a slider, until it turns out to scroll

  const fingerIn = (event) => [...event.changedTouches].find(({ identifier }) => identifier === touch?.identifier);

  function onStart(event) {
    const handle = event.target.closest(".slider-container")?.querySelector(".noUi-handle");
    if (!handle) return;
    event.stopPropagation();
    if (touch?.dragging) return;
    const { identifier, clientX, clientY } = event.changedTouches[0];
    touch = { identifier, clientX, clientY, handle, dragging: false };
  }

  function onMove(event) {
    const finger = fingerIn(event);
    if (!finger) return;
    event.stopPropagation();
    if (!touch.dragging) {
      const across = Math.abs(finger.clientX - touch.clientX);
      const down = Math.abs(finger.clientY - touch.clientY);
      if (Math.max(across, down) < DECIDING_DISTANCE) return;
      if (down >= across) {
        touch = null;
        return;
      }
      touch.dragging = true;
      grab(touch.handle);
    }
    sendMouse("mousemove", touch.handle, finger);
  }

  function onEnd(event) {
    const finger = fingerIn(event);
    if (!finger) return;
    event.stopPropagation();
    if (touch.dragging) sendMouse("mouseup", touch.handle, finger);
    touch = null;
  }

  const options = { capture: true, passive: true, signal };
  root.addEventListener("touchstart", onStart, options);
  root.addEventListener("touchmove", onMove, options);
  root.addEventListener("touchend", onEnd, options);
  root.addEventListener("touchcancel", onEnd, options);
}
