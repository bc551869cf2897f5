// Ensures that the kernel is shut down when the tab closes.
import { standalone, xsrf } from "./dom.js";

export function allowShutdown({ model, signal }) {
  const kernel = model.widget_manager?.kernel;
  if (!standalone || !kernel) return;
  // The server rejects Voila's shutdown request unless this cookie exists.
  if (!xsrf()) {
    const secret = [...crypto.getRandomValues(new Uint8Array(16))].map((byte) => byte.toString(16).padStart(2, "0"));
    document.cookie = `_xsrf=${secret.join("")}; path=/; SameSite=Lax`;
  }
  // Voila sends its request on beforeunload, which iOS never fires.
  const requestShutdown = () => {
    const form = new FormData();
    form.append("_xsrf", xsrf());
    if (kernel.isDisposed) return;
    navigator.sendBeacon(`${kernel.serverSettings.baseUrl}voila/api/shutdown/${kernel.id}`, form);
  };
  addEventListener("pagehide", requestShutdown, { signal });
}
