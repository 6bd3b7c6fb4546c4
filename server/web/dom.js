// Small helpers for the page's elements.

/**
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} kind
 * @param {ParentNode} root
 * @returns {T}
 */
export function find(selector, kind, root = document) {
  const found = root.querySelector(selector);
  if (!(found instanceof kind)) throw new Error(`${selector} is not a ${kind.name}`);
  return found;
}

/** @param {string} id */
export const element = (id) => find(`#${id}`, HTMLElement);

/** @param {string} id */
export const input = (id) => find(`#${id}`, HTMLInputElement);

/** @param {string} id */
export const select = (id) => find(`#${id}`, HTMLSelectElement);

/**
 * Shows text in the element, or hides the element if there is none.
 * @param {HTMLElement} target
 * @param {string} text
 */
export function say(target, text) {
  if (target.textContent !== text) target.textContent = text;
  target.hidden = !text;
}

/**
 * @param {HTMLSelectElement} menu
 * @param {string[][]} choices a value and a label each
 */
export function offer(menu, choices) {
  menu.replaceChildren(...choices.map(([value, label]) => new Option(label, value)));
}

/**
 * Follows the pointer that went down on target, until it lifts.
 * @param {HTMLElement} target
 * @param {PointerEvent} down
 * @param {(event: PointerEvent) => void} move
 * @param {(event: PointerEvent) => void} [end]
 */
export function drag(target, down, move, end) {
  const listening = new AbortController();
  /** @param {string} type @param {(event: PointerEvent) => void} listener */
  const listen = (type, listener) => target.addEventListener(type, (event) => {
    if (event instanceof PointerEvent && event.pointerId === down.pointerId) listener(event);
  }, {signal: listening.signal});

  target.setPointerCapture(down.pointerId);
  listen("pointermove", move);
  for (const type of ["pointerup", "pointercancel"]) {
    listen(type, (event) => {
      listening.abort();
      if (end) end(event);
    });
  }
}

/**
 * Runs the action named by a key pressed in target. The browser keeps its own shortcuts.
 * @param {HTMLElement} target
 * @param {Record<string, (event: KeyboardEvent) => void>} actions by lower-case key name
 */
export function onKeys(target, actions) {
  target.addEventListener("keydown", (event) => {
    const action = actions[event.key.toLowerCase()];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    event.stopPropagation();
    action(event);
  });
}

/**
 * The arrow keys' actions, for onKeys. Shift goes five times as far.
 * @param {number} pixels
 * @param {(right: number, down: number) => void} move
 */
export function arrows(pixels, move) {
  /** @type {(right: number, down: number) => (event: KeyboardEvent) => void} */
  const toward = (right, down) => (event) => {
    const step = event.shiftKey ? 5 * pixels : pixels;
    move(right * step, down * step);
  };
  return {
    arrowleft: toward(-1, 0), arrowright: toward(1, 0),
    arrowup: toward(0, -1), arrowdown: toward(0, 1),
  };
}
