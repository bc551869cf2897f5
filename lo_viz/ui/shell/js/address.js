import { ownAddress, standalone } from "./dom.js";

const ADDRESS_GAP = 350; // ms; WebKit throws after 100 changes of the address in 30 s

export function keepAddress({ model }) {
  let changedAt = -Infinity;
  return () => {
    const { query } = model.get("frame");
    if (!standalone || !model.get("owns_page") || !query || performance.now() < changedAt + ADDRESS_GAP) return;
    const address = ownAddress(query);
    if (address === location.pathname + location.search) return;
    changedAt = performance.now();
    history.replaceState(null, "", address);
  };
}
