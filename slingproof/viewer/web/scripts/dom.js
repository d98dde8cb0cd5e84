// Elements are made here, and only from text nodes, so no name can ever become markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Leaves an unchanged text alone, so that a screen reader does not repeat it. */
export function say(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

export const figure = (count) => count.toLocaleString("en");

export const counted = (count, noun) => `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;

export const rem = () => Number.parseFloat(getComputedStyle(document.documentElement).fontSize);

export const calm = () => matchMedia("(prefers-reduced-motion: reduce)").matches;

/** Brings an element into the sight of a scrolling one, and moves nothing else. */
export function scrollWithin(outer, inner) {
  if (!inner) return;
  const [frame, box] = [outer.getBoundingClientRect(), inner.getBoundingClientRect()];
  if (box.top < frame.top || box.bottom > frame.bottom)
    outer.scrollTop += box.top - frame.top - frame.height / 3;
}
