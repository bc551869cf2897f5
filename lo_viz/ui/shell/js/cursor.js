// Keyboard access to a matrix. A button covers one cell; the arrow keys move it, and pressing it clicks that cell.
import { setAttribute } from "./dom.js";

const MOVES = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

const clamp = (index, count) => Math.min(Math.max(index, 0), count - 1);

export function moveCursor({ model, root, send, signal }) {
  let row = 0;
  let column = 0;

  // The cell's bounding box, as fractions of the picture's size.
  function cell({ left, top, width, height }) {
    return { left: left + column * width, top: top + row * height, width, height };
  }

  function place() {
    const { grid } = model.get("frame");
    const cursor = root.querySelector(".lo-cursor");
    if (!grid || !cursor) return;
    row = clamp(row, grid.rows.length);
    column = clamp(column, grid.rows[0].length);
    for (const [side, share] of Object.entries(cell(grid))) cursor.style[side] = `${100 * share}%`;
    const where = `Row ${row + 1}, bit ${column + 1} is ${grid.rows[row][column]}`;
    setAttribute(cursor, "aria-label", `${where}. The arrow keys move, and Enter clicks.`);
  }

  function onKey(event) {
    const move = MOVES[event.key];
    if (!move || !event.target.matches(".lo-cursor")) return;
    event.preventDefault();
    event.stopPropagation();
    row += move[0];
    column += move[1];
    place();
  }

  function onClick({ target }) {
    const { grid } = model.get("frame");
    if (!grid || !target.matches(".lo-cursor")) return;
    const { left, top, width, height } = cell(grid);
    send(`click ${grid.name}`, { x: left + width / 2, y: top + height / 2 });
  }

  model.on("change:frame", place);
  root.addEventListener("focusin", place, { signal });
  root.addEventListener("keydown", onKey, { capture: true, signal });
  root.addEventListener("click", onClick, { signal });
}
