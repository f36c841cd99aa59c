// Keeps a story out of sight, and takes no move, until its picture has come, failed or taken too long.
// The page's clocks stand still while the turn's data-picture is "loading", up to "picture:settled".

const PATIENCE_MS = 5000;
const turn = document.getElementById("turn");
let watched, address, askedAgain, timer;

function settle() {
  clearTimeout(timer);
  if (turn.dataset.picture !== "loading") return;
  turn.dataset.picture = "settled";
  turn.dispatchEvent(new Event("picture:settled"));
}

function askAgainOrSettle() {
  if (askedAgain) return settle();
  askedAgain = true;
  watched.setAttribute("src", watched.getAttribute("src"));
}

function watch() {
  const picture = turn.querySelector(".picture");
  if (picture === watched && picture?.src === address) return;
  // Ends its request. A few that hang would take all the connections that moves need.
  if (watched && watched !== picture && !watched.complete) watched.removeAttribute("src");
  [watched, address, askedAgain] = [picture, picture?.src, false];
  clearTimeout(timer);
  if (!picture || picture.complete) {
    settle();
    turn.dataset.picture = "settled";
    return;
  }
  turn.dataset.picture = "loading";
  timer = setTimeout(settle, PATIENCE_MS);
}

const first = { capture: true };
turn.addEventListener("load", (event) => event.target === watched && settle(), first);
turn.addEventListener("error", (event) => event.target === watched && askAgainOrSettle(), first);
turn.addEventListener(
  "click",
  (event) => turn.dataset.picture === "loading" && event.target.closest("[name=move]") && event.preventDefault(),
  first,
);
new MutationObserver(watch).observe(turn, { childList: true, subtree: true }); // Before anything is painted.
document.addEventListener("htmx:after:swap", watch, first); // Before the clocks hear of the turn.
watch();
