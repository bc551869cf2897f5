// The keyboard shortcuts of the page and of the exported player.

const CHARACTERS = { p: "toggle", " ": "toggle", ".": "step", ",": "back", n: "next", e: "extra" };
const ARROWS = { ArrowRight: "step", ArrowLeft: "back" };
const REMOTE = { PageDown: "step", PageUp: "back" }; // the keys that a presentation remote sends
const LATIN_AT = { KeyP: "p", KeyN: "n", KeyE: "e", Period: ".", Comma: "," };

// On a Latin keyboard layout, use the typed character. On any other, use the key's position on a US keyboard.
function latinCharacter({ key, code }) {
  const foreign = /^[\p{L}\p{M}]$/u.test(key) && !/\p{Script=Latin}/u.test(key);
  return foreign ? LATIN_AT[code] : key.toLowerCase();
}

export const isArrow = ({ key }) => key in ARROWS;

export const isRemote = ({ key }) => key in REMOTE;

// Returns the name of a key's action, or undefined if the key is not a shortcut.
export function actionOf(event) {
  if (!event.key || event.ctrlKey || event.metaKey || event.altKey) return undefined;
  return ARROWS[event.key] ?? REMOTE[event.key] ?? CHARACTERS[latinCharacter(event)];
}
