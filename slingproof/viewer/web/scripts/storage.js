// What outlasts a reload. A sandboxed frame, as in a notebook, may store nothing, and then does without.

export function recall(store, name) {
  try {
    return JSON.parse(window[store].getItem(`slingproof ${name}`));
  } catch {
    return null;
  }
}

export function remember(store, name, value) {
  try {
    window[store].setItem(`slingproof ${name}`, JSON.stringify(value));
  } catch {}
}
