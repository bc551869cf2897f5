// Saves the files that the kernel sends.
import { create } from "./dom.js";

// Set up once per model, not per view, so that each file is downloaded once.
export function handleDownloads({ model }) {
  model.on("msg:custom", ({ name }, [data]) => {
    const file = new Blob([data], { type: "application/octet-stream" });
    const link = create("a", { href: URL.createObjectURL(file), download: name }, document.body);
    link.click();
    link.remove();
    setTimeout(() => URL.revokeObjectURL(link.href), 10000);
  });
}
