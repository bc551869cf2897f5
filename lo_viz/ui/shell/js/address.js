function keepAddress({ model }) {
  return () => {
    const { query } = model.get("frame");
    if (!standalone || !model.get("owns_page") || !query) return;
    const address = ownAddress(query);
    if (address !== location.pathname + location.search) history.replaceState(null, "", address);
  };
}
