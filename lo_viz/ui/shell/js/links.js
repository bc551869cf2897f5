// Rewrites links between notebooks so that they keep the theme. In JupyterLab, a dashboard link with settings is
// redirected to Voila, because JupyterLab would open the notebook's source and drop the settings.
import { standalone } from "./dom.js";

export function rewriteLinks({ signal }) {
  const onClick = (event) => {
    const link = event.target.closest?.("a[href*='.ipynb']");
    if (!link || link.origin !== location.origin) return;
    const address = new URL(link.href);
    if (!standalone) {
      address.searchParams.delete("_xsrf");
      if (!address.search || !address.pathname.endsWith("/dashboard.ipynb")) return;
      address.pathname = address.pathname.replace("/files/", "/voila/render/");
    }
    if (document.body.dataset.jpThemeLight === "false") address.searchParams.set("theme", "dark");
    if (standalone) {
      link.href = address;
      return;
    }
    event.preventDefault();
    event.stopImmediatePropagation();
    open(address, "_blank");
  };
  for (const type of ["click", "auxclick"]) document.addEventListener(type, onClick, { capture: true, signal });
}
