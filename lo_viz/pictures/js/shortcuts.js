// What each key means, on the page and in the exported player.

const CHARACTERS = { p: "toggle", " ": "toggle", ".": "step", ",": "back", n: "next", e: "extra" };
const ARROWS = { ArrowRight: "step", ArrowLeft: "back" };
const REMOTE = { PageDown: "step", PageUp: "back" }; // what a presenter's remote sends
const LATIN_AT = { KeyP: "p", KeyN: "n", KeyE: "e", Period: ".", Comma: "," };

// A Latin layout goes by its letters, wherever they lie. Any other goes by where a US keyboard has them.
function latinCharacter({ key, code }) {
  const foreign = /^[\p{L}\p{M}]$/u.test(key) && !/\p{Script=Latin}/u.test(key);
  return foreign ? LATIN_AT[code] : key.toLowerCase();
}

export const isArrow = ({ key }) => key in ARROWS;

export const isRemote = ({ key }) => key in REMOTE;

// The name of the action, or undefined for a key that has none.
export function actionOf(event) {
  if (!event.key || event.ctrlKey || event.metaKey || event.altKey) return undefined;
  return ARROWS[event.key] ?? REMOTE[event.key] ?? CHARACTERS[latinCharacter(event)];
}
