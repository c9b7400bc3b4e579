// The browser's storage, which private windows and strict settings may refuse.

/** @typedef {'localStorage' | 'sessionStorage'} Area */

/**
 * @param {Area} area
 * @param {string} key
 */
export function recall(area, key) {
  try {
    return window[area].getItem(`casimir.${key}`);
  } catch {
    return null;
  }
}

/**
 * @param {Area} area
 * @param {string} key
 * @param {string} value
 */
export function remember(area, key, value) {
  try {
    window[area].setItem(`casimir.${key}`, value);
  } catch {
    // The value then lasts as long as the page.
  }
}
