// Light or dark: the system's choice, until the user makes one.

import { recall, remember } from './storage.js';

export function setUpTheme() {
  const { dataset } = document.documentElement;
  const system = matchMedia('(prefers-color-scheme: dark)');
  const systemTheme = () => (system.matches ? 'dark' : 'light');
  const apply = () => (dataset.theme = recall('localStorage', 'theme') || systemTheme());
  system.addEventListener('change', apply);
  apply();
  document.getElementById('theme')?.addEventListener('click', () => {
    dataset.theme = dataset.theme === 'dark' ? 'light' : 'dark';
    remember('localStorage', 'theme', dataset.theme === systemTheme() ? '' : dataset.theme);
  });
}
