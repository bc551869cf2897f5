// Copying and choosing a file are allowed only inside the click itself.
function handleClicks({ model, el, root, send, signal }) {
  const picker = create("input", { type: "file", hidden: true }, el);
  picker.onchange = async () => {
    const [file] = picker.files;
    if (file) send("file", { name: file.name }, [await file.slice(0, model.get("most_file_bytes") + 1).arrayBuffer()]);
    picker.value = "";
  };
  const copyLink = async () => {
    const { shared, whole, shared_link } = model.get("frame"), hub = model.get("hub");
    const beside = model.get("frame").beside_dashboard, served = standalone && (beside || model.get("owns_page"));
    const page = beside ? new URL("dashboard.ipynb", location.href).pathname : location.pathname;
    const here = served ? location.origin + (hub.own ? page.replace(hub.own, hub.shared) : page) : "http://localhost:8866/";
    const text = shared_link || `${here}?${shared}`;
    let copied = false;
    if (whole) {
      // A classroom's plain-HTTP address has no clipboard API.
      const previous = document.activeElement;
      const field = create("textarea", { value: text, className: "lo-unseen" }, el);
      field.select();
      copied = document.execCommand("copy");
      field.remove();
      previous?.focus();
      copied ||= await navigator.clipboard?.writeText(text).then(() => true, () => false);
    }
    send("copied", { text, copied: Boolean(copied) });
  };
  const onClick = ({ target }) => {
    if (target.closest(".lo-open-file")) picker.click();
    if (target.closest(".lo-copy-link")) copyLink();
    const mark = target.closest("[data-t]");
    if (mark) send("seek", { t: Number(mark.dataset.t) });
  };
  root.addEventListener("click", onClick, { signal });
}
