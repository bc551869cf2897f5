// Set up for the model, not for each view of it, so that a file comes once.
function handleDownloads({ model }) {
  model.on("msg:custom", async ({ name, type, rasterise }, [data]) => {
    let blob = new Blob([data], { type });
    if (rasterise) {
      const image = Object.assign(new Image(), { src: URL.createObjectURL(blob) });
      await image.decode();
      const canvas = new OffscreenCanvas(2 * image.width, 2 * image.height);
      canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
      URL.revokeObjectURL(image.src);
      blob = await canvas.convertToBlob();
    }
    const link = create("a", { href: URL.createObjectURL(blob), download: name }, document.body);
    link.click();
    link.remove();
    setTimeout(() => URL.revokeObjectURL(link.href), 10000);
  });
}
