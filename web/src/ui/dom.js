// Elements are built here and nowhere else. Strings always become text nodes, so that nothing a
// user wrote is ever read as markup.

/** @typedef {Node | string | null | undefined | false | Children} Child */
/** @typedef {{length: number, flatMap: unknown, [index: number]: Child}} Children an array */
/**
 * @typedef {Record<string, string | number | boolean | null | undefined | ((event: any) =>
 *   unknown)>} Attributes
 */

/**
 * @param {Child} child
 * @returns {(Node | string)[]}
 */
function flatten(child) {
  if (Array.isArray(child)) return child.flatMap(flatten);
  return child ? [/** @type {Node | string} */ (child)] : [];
}

/**
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes functions listen: `onclick` to "click"
 * @param {Child} children
 */
function furnish(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') element.addEventListener(name.slice(2), value);
    else if (value === true) element.setAttribute(name, '');
    else if (value !== false && value != null) element.setAttribute(name, String(value));
  }
  element.append(...flatten(children));
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} [attributes]
 * @param {Child[]} children
 */
export function html(tag, attributes = {}, ...children) {
  return furnish(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} [attributes]
 * @param {Child[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  return furnish(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

/**
 * @param {string} className
 * @param {Child[]} children
 */
export function div(className, ...children) {
  return html('div', { class: className || null }, children);
}

/**
 * Replaces an element's children. The focus passes to the new element with the same `data-key`,
 * so that a redraw does not throw out someone who is using the keyboard.
 * @param {Element} parent
 * @param {Child[]} children
 */
export function fill(parent, ...children) {
  const focused = document.activeElement;
  const key = parent.contains(focused) && focused?.getAttribute('data-key');
  parent.replaceChildren(...flatten(children));
  const heir = key && parent.querySelector(`[data-key="${CSS.escape(key)}"]`);
  if (heir instanceof HTMLElement) heir.focus({ preventScroll: true });
}

/**
 * An element that is rebuilt only when what it shows has changed, so that polling closes no open
 * menu and swallows no click.
 * @param {string} className
 */
export function region(className) {
  const element = div(className);
  let shown = '';
  return {
    element,
    /**
     * @param {unknown} state everything that `build` depends on
     * @param {() => Child} build
     */
    update(state, build) {
      const text = JSON.stringify([state]);
      if (text === shown) return;
      shown = text;
      fill(element, build());
    },
  };
}
