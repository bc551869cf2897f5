import { standalone, xsrf } from "./dom.js";

// Voila asks the server to end the kernel when the tab closes, and is refused unless this cookie exists.
export function allowShutdown({ model, signal }) {
  const kernel = model.widget_manager?.kernel;
  if (!standalone || !kernel) return;
  if (!xsrf()) {
    const secret = [...crypto.getRandomValues(new Uint8Array(16))].map((byte) => byte.toString(16).padStart(2, "0"));
    document.cookie = `_xsrf=${secret.join("")}; path=/; SameSite=Lax`;
  }
  // Voila asks on beforeunload, which iOS never fires.
  const ask = () => {
    const form = new FormData();
    form.append("_xsrf", xsrf());
    if (!kernel.isDisposed) navigator.sendBeacon(`${kernel.serverSettings.baseUrl}voila/api/shutdown/${kernel.id}`, form);
  };
  addEventListener("pagehide", ask, { signal });
}
