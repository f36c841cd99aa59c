// Unfolds the round's rules if one is new to this browser, until the player folds them or moves.

const ROOT = new URL("../..", import.meta.url).pathname.slice(0, -1); // Storage is the whole host's.
const KEY = `readon-rules-met${ROOT}`;
const panel = document.getElementById("lessons");
const lessons = [...panel.querySelectorAll("[data-rule]")];

function rulesMet() {
  try {
    return localStorage.getItem(KEY)?.split("|") ?? [];
  } catch {
    return []; // Storage is blocked, so every round teaches.
  }
}

const unmet = lessons.filter((lesson) => !rulesMet().includes(lesson.dataset.rule));
panel.open = unmet.length > 0;
panel.querySelector("ul").prepend(...unmet);

if (panel.open) {
  const moves = new MutationObserver(() => (panel.open = false));
  moves.observe(document.getElementById("turn"), { childList: true, subtree: true });
  panel.addEventListener("toggle", () => {
    if (panel.open) return;
    moves.disconnect();
    const met = new Set([...rulesMet(), ...unmet.map((lesson) => lesson.dataset.rule)]);
    try {
      localStorage.setItem(KEY, [...met].join("|"));
    } catch {
      // As above.
    }
  });
}
