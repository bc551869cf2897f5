import { create } from "./dom.js";

// Set up for the model, not for each view of it, so that a file comes once.
export function handleDownloads({ model }) {
  model.on("msg:custom", ({ name }, [data]) => {
    const file = new Blob([data], { type: "application/octet-stream" });
    const link = create("a", { href: URL.createObjectURL(file), download: name }, document.body);
    link.click();
    link.remove();
    setTimeout(() => URL.revokeObjectURL(link.href), 10000);
  });
}
