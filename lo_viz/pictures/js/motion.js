// Plays a step's motion over its finished picture, on the page and in the exported player.
// matrix/pieces.py describes the script. Nothing here knows what a piece means.

const playing = new WeakMap(); // by figure: its canvas and its animation

const ease = (share) => share * share * (3 - 2 * share);

// A pose is [time, x, y, width, height, opacity, turn]. Undefined while the piece is not on stage.
function poseAt({ poses, leaves }, time) {
  const next = poses.findIndex(([at]) => at > time);
  if (next === 0) return undefined;
  if (next === -1) return leaves ? undefined : poses.at(-1);
  const [from, to] = [poses[next - 1], poses[next]];
  const share = ease((time - from[0]) / (to[0] - from[0]));
  return from.map((value, i) => value + share * (to[i] - value));
}

function drawPiece(context, sheet, { source, clip }, [, x, y, width, height, opacity, turn]) {
  context.save();
  if (clip) {
    context.beginPath();
    context.rect(...clip);
    context.clip();
  }
  context.globalAlpha = opacity;
  context.translate(x + width / 2, y + height / 2);
  context.rotate((turn * Math.PI) / 180);
  context.drawImage(sheet, ...source, -width / 2, -height / 2, width, height);
  context.restore();
}

function drawPieces(canvas, sheet, pieces, time) {
  const context = canvas.getContext("2d");
  context.clearRect(0, 0, canvas.width, canvas.height);
  for (const piece of pieces) {
    const pose = poseAt(piece, time);
    if (pose) drawPiece(context, sheet, piece, pose);
  }
}

export function stopMotion(figure) {
  const motion = playing.get(figure);
  playing.delete(figure);
  motion?.canvas.remove();
  motion?.animation.cancel();
}

// `sheet` is a decoded image. `elapsed` is how many ms of the motion have passed already.
export function playMotion(figure, sheet, { size, seconds, fade_at, pieces }, elapsed = 0) {
  stopMotion(figure);
  const duration = 1000 * seconds;
  if (elapsed >= duration || matchMedia("(prefers-reduced-motion: reduce)").matches) return;
  const canvas = document.createElement("canvas");
  [canvas.width, canvas.height] = size;
  canvas.className = "lo-motion";
  canvas.style.cssText = `position:absolute;inset:0;width:100%;height:100%;
    object-fit:contain;object-position:0 0;pointer-events:none`;
  figure.append(canvas);
  // The dissolve at the end is an animation of the browser's, and its clock drives the pieces too.
  const dissolve = [{ opacity: 1 }, { opacity: 1, offset: fade_at }, { opacity: 0 }];
  const animation = canvas.animate(dissolve, { duration, fill: "forwards" });
  animation.currentTime = elapsed;
  animation.onfinish = () => canvas.remove();
  playing.set(figure, { canvas, animation });
  const draw = () => {
    if (!canvas.isConnected) return;
    drawPieces(canvas, sheet, pieces, animation.currentTime / duration);
    requestAnimationFrame(draw);
  };
  draw();
}
