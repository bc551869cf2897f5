// Tells the user if the browser is older than the page supports. The page still tries to start.
// This is a plain script in ES5 syntax, so that it runs in browsers that cannot parse the other scripts.
(function () {
  var isSupported =
    typeof MathMLElement === "function" && // Chrome 109
    CSS.supports("container-type", "inline-size") && // Safari 16
    CSS.supports("selector(:has(*))"); // Firefox 121
  if (isSupported || document.getElementById("lo-old-browser")) return;

  var alert = document.createElement("div");
  alert.id = "lo-old-browser";
  alert.setAttribute("role", "alert");
  alert.textContent =
    "This browser is too old for the simulator, which may not work correctly here. " +
    "Please use Safari 16 (iOS or iPadOS 16), Firefox 121, Chrome or Edge 109, or a later version.";
  alert.style.cssText =
    "position:fixed;z-index:1002;top:0;left:0;right:0;padding:16px;border-bottom:1px solid;" +
    "background:#18212b;color:#fff;font:20px/1.4 sans-serif;text-align:center";

  var dismiss = alert.appendChild(document.createElement("button"));
  dismiss.textContent = "Dismiss";
  dismiss.style.cssText = "margin-left:0.6em;font:inherit";
  dismiss.onclick = function () {
    alert.hidden = true;
  };
  document.body.appendChild(alert);
})();
