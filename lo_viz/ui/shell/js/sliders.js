// Lets the user scroll past sliders on a touch screen. A slider jumps to any touch, so touch events are intercepted.
// A tap still arrives as the browser's mouse events, and a horizontal drag is forwarded as synthetic ones.

const DRAG_THRESHOLD = 8; // px that a finger must move before its direction is decided

function sendMouse(type, target, { clientX, clientY }) {
  const buttons = type === "mouseup" ? 0 : 1;
  target.dispatchEvent(new MouseEvent(type, { bubbles: true, cancelable: true, clientX, clientY, buttons }));
}

function grab(handle) {
  const { x, y, width, height } = handle.getBoundingClientRect();
  sendMouse("mousedown", handle, { clientX: x + width / 2, clientY: y + height / 2 });
}

export function handleSliderTouches({ root, signal }) {
  let touch = null; // the touch that began on a slider, until it turns out to be a scroll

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
      if (Math.max(across, down) < DRAG_THRESHOLD) return;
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
