// Keeps the address bar in sync with the state of the page.
import { pageAddress, standalone } from "./dom.js";

const MIN_UPDATE_INTERVAL = 350; // ms; WebKit throws after 100 address changes in 30 s

export function syncAddressBar({ model }) {
  let changedAt = -Infinity;
  return () => {
    const { query } = model.get("frame");
    if (!standalone || !model.get("owns_page") || !query || performance.now() < changedAt + MIN_UPDATE_INTERVAL) return;
    const address = pageAddress(query);
    if (address === location.pathname + location.search) return;
    changedAt = performance.now();
    history.replaceState(null, "", address);
  };
}
