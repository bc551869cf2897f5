// Passes the page's on-screen size to print.css, which scales it to fit the paper.
import { standalone } from "./dom.js";

// The printable area that A4 and Letter have in common, in CSS pixels.
const SHEET = { long: 960, short: 700 };

export function measureForPrint({ model, root }) {
  return () => {
    const whole = model.get("owns_page");
    const page = whole ? root : document.querySelector("#rendered_cells > div");
    if (!standalone || !page?.offsetWidth || matchMedia("print").matches) return;
    const width = page.offsetWidth;
    const height = page.scrollHeight;
    const fit = whole ? Math.min(SHEET.long / width, SHEET.short / height) : SHEET.short / width;
    const sizes = { width: `${width}px`, height: `${height}px`, fit };
    for (const [name, value] of Object.entries(sizes)) page.style.setProperty(`--lo-${name}`, value);
  };
}
