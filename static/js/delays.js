// Fetches a headline that the server holds back after a skip, and holds the controls until a turn has
// been shown long enough. The server's wait began before this one, so no move let through is too soon.

const ASK_EARLY_MS = 1900; // The server keeps the request until the headline is due, up to 2 seconds.
const RETRY_MS = 1000;
const SILENCE_MS = 10000;
const turn = document.getElementById("turn");
const settings = document.querySelector("meta[name=delays]").dataset;
const displayMs = Number(settings.displayMs);
const streamed = Boolean(document.getElementById("pace")); // Then the stream brings the headline.
let shownSeq, shownAt, timer, frame;

const held = () => turn.querySelector("[data-held-ms]");

function waited() {
  if (held() || turn.dataset.picture === "loading") return 0;
  return displayMs ? (performance.now() - shownAt) / displayMs : 1;
}

function draw() {
  cancelAnimationFrame(frame);
  const share = waited();
  for (const control of turn.querySelectorAll("button[name=move]")) {
    control.toggleAttribute("data-waiting", share < 1 && !control.hasAttribute("aria-disabled"));
    control.style.setProperty("--waited", share);
  }
  if (share < 1 && !held()) frame = requestAnimationFrame(draw);
}

async function fetchHeadline() {
  const address = turn.action.replace(/moves$/, "headline");
  const query = "newSection" in held().dataset ? "?section=new" : "";
  try {
    const headers = { "HX-Request-Type": "partial" };
    const response = await fetch(address + query, { headers, signal: AbortSignal.timeout(SILENCE_MS) });
    if (response.headers.has("HX-Redirect")) return location.assign(response.headers.get("HX-Redirect"));
    if (!response.ok) throw new Error(response.statusText);
    const text = await response.text();
    if (held()) htmx.swap({ text, target: turn, sourceElement: turn, swap: "innerMorph", hx: {} });
  } catch {
    if (!held()) return;
    held().textContent = settings.late;
    timer = setTimeout(fetchHeadline, RETRY_MS);
  }
}

function showTurn() {
  clearTimeout(timer);
  if (held()) {
    if (!streamed) timer = setTimeout(fetchHeadline, held().dataset.heldMs - ASK_EARLY_MS);
  } else if (turn.elements.seq.value !== shownSeq) {
    shownSeq = turn.elements.seq.value;
    shownAt = performance.now();
    turn.dispatchEvent(new Event("turn:shown"));
  }
  draw();
}

turn.addEventListener("click", (event) => {
  if (event.target.closest("button") && waited() < 1) event.preventDefault();
});

// A slow answer to the skip can come after the stream's headline, and must not take it away.
turn.addEventListener("htmx:before:swap", (event) => {
  const answer = new DOMParser().parseFromString(event.detail.ctx.text, "text/html");
  const isShown = answer.querySelector("[name=seq]")?.value === shownSeq;
  if (isShown && answer.querySelector("[data-held-ms]")) event.preventDefault();
});
turn.addEventListener("picture:settled", () => {
  shownAt = performance.now();
  draw();
});
turn.addEventListener("htmx:after:swap", showTurn);
showTurn();
