// What the server cannot know about a second press. Not a module: it must run before the page shows.
(() => {
  const ROOT = new URL("../..", document.currentScript.src).pathname.slice(0, -1); // Storage is the whole host's.
  const SLOT = `readon-tap${ROOT}`;
  const AFTER_TAP_MS = 1000; // A double tap may take this long.
  const AFTER_PAGE_MS = 400; // Nobody reads a new page and aims faster.
  const STALE_MS = 30_000;

  // A page that Back brings out of memory is a new intention, as a reloaded one is.
  addEventListener("pageshow", (event) => {
    if (!event.persisted) return;
    const bytes = [...crypto.getRandomValues(new Uint8Array(16))];
    const key = bytes.map((byte) => byte.toString(16).padStart(2, "0")).join("");
    for (const field of document.getElementsByName("_sending")) field.value = key;
  });

  // The second tap of two may land on the next page, so that spot is covered for a moment.
  let tap = null;
  const isLink = (element) => element.matches("a[href]");
  const note = (event) => {
    const pressed = event.detail && event.target.closest?.("a[href], button");
    if (pressed) tap = { x: event.clientX, y: event.clientY, at: Date.now(), onLink: isLink(pressed) };
  };
  addEventListener("click", note, true);
  addEventListener("pagehide", () => {
    try {
      if (tap) sessionStorage.setItem(SLOT, JSON.stringify(tap));
    } catch {} // Storage may be blocked or full.
    tap = null;
  });

  function cover({ x, y, at, onLink }) {
    const shield = document.createElement("div");
    shield.className = "tap-shield";
    Object.assign(shield.style, { left: `${x}px`, top: `${y}px` });
    document.documentElement.append(shield);
    addEventListener("DOMContentLoaded", () => {
      setTimeout(() => shield.remove(), Math.max(AFTER_PAGE_MS, at + AFTER_TAP_MS - Date.now()));
      // Someone who leafs through pages must be able to press the same link again at once.
      requestAnimationFrame(() => {
        if (onLink && document.elementsFromPoint(x, y).some(isLink)) shield.remove();
      });
    });
  }

  try {
    const last = JSON.parse(sessionStorage.getItem(SLOT));
    sessionStorage.removeItem(SLOT);
    if (last && Date.now() - last.at < STALE_MS) cover(last);
  } catch {}
})();
