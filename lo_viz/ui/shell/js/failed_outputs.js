// Draws the widgets that Voila has given up on although their state has arrived.
// ipywidgets looks for a model every 100 ms for two seconds, and does not look again at the end. If the models arrive
// during the last interval, which is long on a busy device or in a background tab, the output shows an error for good.

const LOADING = "Loading widget...";
const FAILED = "Error displaying widget: model not found";
const CHECK_INTERVAL = 400; // ms

async function draw(manager, id, output) {
  output.textContent = ""; // at once, so that no other bridge draws it too
  const { luminoWidget } = await manager.create_view(await manager.get_model(id));
  luminoWidget.constructor.attach(luminoWidget, output);
}

export function drawFailedOutputs({ model, signal }) {
  const manager = model.widget_manager;
  const check = () => {
    let isLoading = false;
    for (const holder of document.querySelectorAll("[data-widget-id]")) { // marked by server/output_ids.js
      const output = holder.querySelector(":scope > .jp-OutputArea-output");
      const message = output?.firstChild?.nodeValue;
      if (!output || message === LOADING) isLoading = true;
      const id = holder.dataset.widgetId;
      if (message === FAILED && manager.has_model(id)) draw(manager, id, output).catch(reportError);
    }
    if (!isLoading) clearInterval(timer);
  };
  const timer = setInterval(check, CHECK_INTERVAL);
  signal.addEventListener("abort", () => clearInterval(timer));
}
