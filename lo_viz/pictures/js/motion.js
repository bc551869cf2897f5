// Plays the animation of a step over its finished picture, on the page and in the exported player.
// matrix/sprites.py defines the script. This module only interpolates keyframes and draws sprites.

const playing = new WeakMap(); // maps a figure to its canvas and animation

const ease = (share) => share * share * (3 - 2 * share);

// Returns the interpolated [time, x, y, width, height, opacity, rotation], or undefined while the sprite is hidden.
function stateAt({ keyframes, leaves }, time) {
  const next = keyframes.findIndex(([at]) => at > time);
  if (next === 0) return undefined;
  if (next === -1) return leaves ? undefined : keyframes.at(-1);
  const [from, to] = [keyframes[next - 1], keyframes[next]];
  const share = ease((time - from[0]) / (to[0] - from[0]));
  return from.map((value, i) => value + share * (to[i] - value));
}

function drawSprite(context, sheet, { source, clip }, [, x, y, width, height, opacity, rotation]) {
  context.save();
  if (clip) {
    context.beginPath();
    context.rect(...clip);
    context.clip();
  }
  context.globalAlpha = opacity;
  context.translate(x + width / 2, y + height / 2);
  context.rotate((rotation * Math.PI) / 180);
  context.drawImage(sheet, ...source, -width / 2, -height / 2, width, height);
  context.restore();
}

function drawSprites(canvas, sheet, sprites, time) {
  const context = canvas.getContext("2d");
  context.clearRect(0, 0, canvas.width, canvas.height);
  for (const sprite of sprites) {
    const state = stateAt(sprite, time);
    if (state) drawSprite(context, sheet, sprite, state);
  }
}

export function stopMotion(figure) {
  const motion = playing.get(figure);
  playing.delete(figure);
  motion?.canvas.remove();
  motion?.animation.cancel();
}

// Starts an animation. `sheet` is the decoded sprite sheet, and `elapsed` is the starting offset in milliseconds.
export function playMotion(figure, sheet, { size, seconds, fade_at, sprites }, elapsed = 0) {
  stopMotion(figure);
  const duration = 1000 * seconds;
  if (elapsed >= duration || matchMedia("(prefers-reduced-motion: reduce)").matches) return;
  const canvas = document.createElement("canvas");
  [canvas.width, canvas.height] = size;
  canvas.className = "lo-motion";
  canvas.style.cssText = `position:absolute;inset:0;width:100%;height:100%;
    object-fit:contain;object-position:0 0;pointer-events:none`;
  figure.append(canvas);
  // The final fade-out is a Web Animation, whose clock also drives the sprites.
  const fadeOut = [{ opacity: 1 }, { opacity: 1, offset: fade_at }, { opacity: 0 }];
  const animation = canvas.animate(fadeOut, { duration, fill: "forwards" });
  animation.currentTime = elapsed;
  animation.onfinish = () => canvas.remove();
  playing.set(figure, { canvas, animation });
  const draw = () => {
    if (!canvas.isConnected) return;
    drawSprites(canvas, sheet, sprites, animation.currentTime / duration);
    requestAnimationFrame(draw);
  };
  draw();
}
