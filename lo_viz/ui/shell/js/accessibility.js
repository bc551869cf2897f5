// Sets the ARIA attributes that ipywidgets and bqplot cannot set from Python.
import { setAttribute } from "./dom.js";

export function addAccessibleNames({ model, root }) {
  return () => {
    for (const slider of root.querySelectorAll(".widget-slider")) {
      const handle = slider.querySelector(".noUi-handle");
      const field = slider.closest(".lo-number")?.querySelector("input");
      if (handle) setAttribute(handle, "aria-label", slider.querySelector("label").textContent);
      if (handle && field) setAttribute(handle, "aria-valuetext", field.value);
    }
    for (const button of root.querySelectorAll(".lo-switch")) {
      setAttribute(button, "aria-pressed", String(button.classList.contains("lo-on")));
    }
    for (const [name, text] of Object.entries(model.get("figures"))) {
      for (const figure of root.querySelectorAll(`.lo-figure-${name}`)) {
        setAttribute(figure, "role", "img");
        setAttribute(figure, "aria-label", text);
      }
    }
  };
}
