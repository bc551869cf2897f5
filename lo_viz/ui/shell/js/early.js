// anywidget gives up on a widget that is not initialized within two seconds, and a busy browser needs longer to
// link our modules. This widget is ready at once, and hands over to the real one when `loading` has brought it.
export function standIn(loading) {
  return () => {
    const widget = loading.then((entry) => entry.default());
    let initialized;
    return {
      initialize(context) {
        initialized = widget.then((real) => real.initialize(context));
        return () => initialized.then((end) => end());
      },
      async render(context) {
        await initialized;
        return (await widget).render(context);
      },
    };
  };
}
