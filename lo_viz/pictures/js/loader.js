// Links ES modules that come as text, by name and with each one after those that it imports.
// Resolves to the exports of the last. scripts.py gathers the texts.
export function loadModules(sources) {
  const addresses = new Map();
  let address;
  for (const [name, source] of Object.entries(sources)) {
    const linked = source.replace(/ from "[./\w]*\/(\w+\.js)";/g, (_, file) => ` from "${addresses.get(file)}";`);
    const named = `${linked}\n//# sourceURL=lo_viz/${name}`; // for stack traces
    address = `data:text/javascript;charset=utf-8,${encodeURIComponent(named)}`;
    addresses.set(name, address);
  }
  return import(address);
}
