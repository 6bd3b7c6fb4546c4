// Small helpers for the page's elements and events.

/** Wheel travel that doubles the scale. A touchpad's pinch comes as a slow wheel with Ctrl. */
const WHEEL_PIXELS = 300;
const PINCH_PIXELS = 70;

/** For a wheel that counts in lines of text. */
const LINE_PIXELS = 30;

/** A press that travels less than this many pixels is a click. */
const CLICK_PIXELS = 4;

/** With Shift, an arrow key goes this many times as far. */
const SHIFT_STEPS = 5;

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
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {...(Node | string)} children a string stays text
 */
export function create(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** @param {string} id of a template that holds one element */
export const copyTemplate = (id) =>
  find("*", HTMLElement, document.importNode(find(`#${id}`, HTMLTemplateElement).content, true));

/**
 * Adds or removes children until there are so many. Those that stay keep the focus and the pointer.
 * @param {HTMLElement} parent
 * @param {number} count
 * @param {(index: number) => HTMLElement} make
 */
export function keepChildren(parent, count, make) {
  for (const child of [...parent.children].slice(count)) child.remove();
  while (parent.children.length < count) parent.append(make(parent.children.length));
  return /** @type {HTMLElement[]} */ ([...parent.children]);
}

/** @param {string} id @param {() => unknown} action */
export const onClick = (id, action) => element(id).addEventListener("click", () => action());

/** @param {HTMLInputElement} field @param {number | undefined} value */
export function showNumber(field, value) {
  field.value = value === undefined ? "" : String(value);
}

/** @param {HTMLInputElement} field */
export const readNumber = (field) => field.value ? field.valueAsNumber : undefined;

/**
 * Fills a list, or hides it if there are no lines.
 * @param {HTMLElement} list
 * @param {string[]} lines
 */
export function showList(list, lines) {
  list.replaceChildren(...lines.map((line) => create("li", {}, line)));
  list.hidden = lines.length === 0;
}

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

/** @param {PointerEvent} down @param {PointerEvent} up */
export const isClick = (down, up) =>
  Math.hypot(up.clientX - down.clientX, up.clientY - down.clientY) < CLICK_PIXELS;

/**
 * Keeps the page from scrolling.
 * @param {WheelEvent} event
 * @returns {number} the factor to zoom by
 */
export function wheelZoom(event) {
  event.preventDefault();
  const pixels = event.deltaMode === event.DOM_DELTA_PIXEL ? 1 : LINE_PIXELS;
  return 2 ** (-event.deltaY * pixels / (event.ctrlKey ? PINCH_PIXELS : WHEEL_PIXELS));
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
 * The arrow keys' actions, for onKeys.
 * @param {number} pixels
 * @param {(right: number, down: number) => void} move
 */
export function arrows(pixels, move) {
  /** @type {(right: number, down: number) => (event: KeyboardEvent) => void} */
  const toward = (right, down) => (event) => {
    const step = event.shiftKey ? SHIFT_STEPS * pixels : pixels;
    move(right * step, down * step);
  };
  return {
    arrowleft: toward(-1, 0), arrowright: toward(1, 0),
    arrowup: toward(0, -1), arrowdown: toward(0, 1),
  };
}
