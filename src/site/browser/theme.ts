const KEY = "mbtree-theme";
const { dataset } = document.documentElement;

/** A browser may refuse storage to a file:// page or a frame. The choice then lasts until the page is closed. */
function storage(): Storage | undefined {
  try {
    return localStorage;
  } catch {
    return undefined;
  }
}

export function restoreTheme(): void {
  dataset.theme = storage()?.getItem(KEY) ?? "";
}

export function switchTheme(): void {
  const isDark = dataset.theme ? dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  dataset.theme = isDark ? "light" : "dark";
  storage()?.setItem(KEY, dataset.theme);
}
