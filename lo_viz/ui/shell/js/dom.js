// Helpers for all chores.

const standalone = Boolean(document.body.dataset.voila);

const calm = matchMedia("(prefers-reduced-motion: reduce)");

function create(tag, properties, parent) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

const isShown = (root) => root.getClientRects().length > 0;

function setAttribute(node, name, value) {
  if (node.getAttribute(name) !== value) node.setAttribute(name, value);
}

function ownAddress(query) {
  const kept = [...new URLSearchParams(location.search)].filter(([key]) => key === "theme");
  return `${location.pathname}?${[query, new URLSearchParams(kept).toString()].filter(Boolean).join("&")}`;
}

const xsrf = () => document.cookie.match(/\b_xsrf=([^;]*)/)?.[1];
