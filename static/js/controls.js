// One press is one move. A control lists its keys in data-keys, so a new control needs no code here.

const DOUBLE_CLICK_MS = 350;
const turn = document.getElementById("turn");
let lastClickAt = -Infinity;

// Left alone, htmx starts on a timer, and a key pressed before that would send a plain form, untimed.
globalThis.htmx?.process(turn);

// A key that types no Latin letter or digit, as R does under a Cyrillic layout, goes by its place.
function nameOf({ key, code, shiftKey }) {
  const [, letter, digit] = /^(?:Key(.)|Digit(.))$/.exec(code) ?? [];
  if (letter && !/^[ -~]$/.test(key)) return letter.toLowerCase();
  return digit && !shiftKey ? digit : key.toLowerCase();
}

document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.target.matches("input, textarea, select")) return;
  if (event.repeat && event.key === "Enter" && turn.contains(event.target)) event.preventDefault();
  const control = [...document.querySelectorAll("[data-keys]")].find((button) =>
    button.dataset.keys.toLowerCase().split(" ").includes(nameOf(event)),
  );
  if (!control) return;
  event.preventDefault();
  if (!event.repeat) control.click();
});

turn.addEventListener("click", (event) => {
  const control = event.target.closest("button");
  if (!control) return;
  // The server can answer between the two halves of a double click, which would make two moves.
  const doubled = event.detail > 1 && event.timeStamp - lastClickAt < DOUBLE_CLICK_MS;
  // aria-disabled, unlike disabled, lets a control keep the focus.
  if (doubled || control.getAttribute("aria-disabled") === "true") event.preventDefault();
  else lastClickAt = event.timeStamp;
});
