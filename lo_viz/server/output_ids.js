// Notes which widget each output holds, before Voila removes that information. shell/js/failed_outputs.js needs it.
document.addEventListener("readystatechange", () => {
  for (const script of document.querySelectorAll('script[type="application/vnd.voila.cell-output+json"]')) {
    const widget = JSON.parse(script.text).data?.["application/vnd.jupyter.widget-view+json"];
    if (widget) script.parentElement.dataset.widgetId = widget.model_id;
  }
});
