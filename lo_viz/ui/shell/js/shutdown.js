// Voila asks the server to end the kernel when the tab closes, and is refused unless this cookie exists.
function allowShutdown() {
  if (!standalone || /\b_xsrf=/.test(document.cookie)) return;
  const secret = [...crypto.getRandomValues(new Uint8Array(16))].map((byte) => byte.toString(16).padStart(2, "0"));
  document.cookie = `_xsrf=${secret.join("")}; path=/; SameSite=Lax`;
}
