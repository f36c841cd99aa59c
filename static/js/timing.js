// Sends with each move how long its turn was on screen, how much of that time the tab was hidden,
// and what the player moved with.

const turn = document.getElementById("turn");
let shownSeq, shownAt, hiddenMs, hiddenSince;
let device = "";

function startClock() {
  if (turn.elements.seq.value === shownSeq) return; // A notice or an error: the turn is unchanged.
  shownSeq = turn.elements.seq.value;
  restartClock();
}

function restartClock() {
  shownAt = performance.now();
  hiddenMs = 0;
  hiddenSince = document.hidden ? shownAt : null;
}

startClock();
turn.addEventListener("htmx:after:swap", startClock);
turn.addEventListener("turn:shown", restartClock); // A headline that was held back.
turn.addEventListener("picture:settled", restartClock);

document.addEventListener("visibilitychange", () => {
  if (hiddenSince !== null) hiddenMs += performance.now() - hiddenSince;
  hiddenSince = document.hidden ? performance.now() : null;
});

document.addEventListener("keydown", () => (device = "keyboard"), { capture: true });
document.addEventListener("pointerdown", (event) => (device = event.pointerType));

turn.addEventListener("htmx:config:request", ({ detail: { ctx } }) => {
  ctx.request.body.set("decision_ms", Math.round(performance.now() - shownAt));
  ctx.request.body.set("hidden_ms", Math.round(hiddenMs));
  ctx.request.body.set("device", device);
});
