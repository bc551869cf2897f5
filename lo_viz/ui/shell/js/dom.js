// Helpers for all chores.

export const standalone = Boolean(document.body.dataset.voila);

export const calm = matchMedia("(prefers-reduced-motion: reduce)");

export function create(tag, properties, parent) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

export const isShown = (root) => root.getClientRects().length > 0;

export function setAttribute(node, name, value) {
  if (node.getAttribute(name) !== value) node.setAttribute(name, value);
}

export function ownAddress(query) {
  const kept = [...new URLSearchParams(location.search)].filter(([key]) => key === "theme");
  return `${location.pathname}?${[query, new URLSearchParams(kept).toString()].filter(Boolean).join("&")}`;
}

export const xsrf = () => document.cookie.match(/\b_xsrf=([^;]*)/)?.[1];
