// Keeps a move until the server has answered it, and sends it again after a failure.
// That is safe: a move names its turn, and the server ignores one that it has stored already.

const LONGEST_BACKOFF_S = 8;
const ANSWER_LAG_MS = 300;
const turn = document.getElementById("turn");
const message = document.getElementById("trouble-message");
const words = message.parentElement.dataset;
const retryButton = document.getElementById("retry");
let unanswered = null; // The fields of the move, as first sent: a retry keeps its decision time.
let failures = 0;
let timer, latestRequest;

function resend() {
  if (!unanswered) return;
  clearTimeout(timer);
  turn.requestSubmit();
}

function fail(text, retryAfterS) {
  const waitS = retryAfterS || Math.min(2 ** failures, LONGEST_BACKOFF_S) * (0.5 + Math.random() / 2);
  if (message.textContent !== text) message.textContent = text; // Announce it only once.
  retryButton.hidden = false;
  failures += 1;
  clearTimeout(timer);
  timer = setTimeout(resend, waitS * 1000);
}

function settle() {
  clearTimeout(timer);
  if (document.activeElement === retryButton) {
    turn.querySelector(`button[value="${unanswered.get("move")}"]`)?.focus();
  }
  unanswered = null;
  failures = 0;
  message.textContent = "";
  retryButton.hidden = true;
  turn.dispatchEvent(new Event("move:answered"));
}

turn.addEventListener("htmx:before:request", (event) => {
  const { request } = event.detail.ctx;
  if (!unanswered) turn.dispatchEvent(new Event("move:made"));
  unanswered ??= request.body;
  // The waiting move may be stored already, so no other can take its turn.
  if (request.submitter && request.submitter.value !== unanswered.get("move")) event.preventDefault();
  else latestRequest = request;
  request.body = unanswered;
});

// A paced game's stream has shown the move. If its answer is stuck, that must not block the next one.
turn.addEventListener("move:stored", () => {
  const stored = unanswered;
  setTimeout(() => {
    if (!stored || unanswered !== stored) return;
    settle();
    latestRequest.abort();
  }, ANSWER_LAG_MS);
});

turn.addEventListener("htmx:after:request", (event) => {
  const { response, hx } = event.detail.ctx;
  const { status, headers } = response;
  if (status >= 500 || status === 429 || status === 408) {
    event.preventDefault();
    const busy = status === 503 || status === 429;
    fail(busy ? words.busy : words.fault, Number(headers.get("Retry-After")));
    return;
  }
  settle();
  if (status >= 400 && status !== 409 && !hx.retarget) {
    event.preventDefault(); // A proxy's error page must not replace the game.
    message.textContent = words.refused.replaceAll("{status}", status);
  }
});

turn.addEventListener("htmx:error", () => unanswered && fail(words.lost));
retryButton.addEventListener("click", resend);
window.addEventListener("online", resend);

// A page that Back restores from memory may show an old turn.
window.addEventListener("pageshow", (event) => event.persisted && location.reload());
