// What fits on both A4 and Letter, in CSS pixels.
const SHEET = { long: 960, short: 700 };

// Tells print.css how large the page is on the screen.
function measureForPrint({ model, root }) {
  return () => {
    const whole = model.get("owns_page"), page = whole ? root : document.getElementById("rendered_cells");
    if (!standalone || !page?.offsetWidth || matchMedia("print").matches) return;
    const width = page.offsetWidth, height = whole ? page.scrollHeight : 1;
    const sizes = {
      width: `${width}px`,
      height: `${height}px`,
      "on-landscape": Math.min(SHEET.long / width, SHEET.short / height),
      "on-portrait": Math.min(SHEET.short / width, SHEET.long / height),
    };
    for (const [name, value] of Object.entries(sizes)) page.style.setProperty(`--lo-${name}`, value);
  };
}
