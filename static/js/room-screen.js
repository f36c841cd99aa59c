// Keeps the big screen up to date, and moves it on when a round begins or ends.

const EVERY_MS = 400;
const SILENCE_MS = 5000;
const source = document.getElementById("live-source").href;
const [live, clock, trouble] = ["live", "time-left", "trouble"].map((id) => document.getElementById(id));
let shown;
let deadline = null; // On this page's monotonic clock.
let leaving = false; // A press of the host's must not be overtaken.

function drawClock() {
  if (!clock || deadline === null) return;
  const leftS = Math.ceil(Math.max(0, deadline - performance.now()) / 1000);
  clock.textContent = `${Math.floor(leftS / 60)}:${String(leftS % 60).padStart(2, "0")}`;
  clock.classList.toggle("low", leftS <= 10);
}

async function update() {
  const askedAt = performance.now();
  const response = await fetch(source, { cache: "no-store", signal: AbortSignal.timeout(SILENCE_MS) });
  const isGone = [403, 404].includes(response.status);
  if (!(response.ok || isGone)) throw new Error(response.status);
  const { address, html, ends_in_ms: endsInMs } = isGone ? { address: new URL("../host", source).href } : await response.json();
  if (address) {
    if (!leaving) location.assign(address);
    return (leaving = true);
  }
  // Small corrections would make the seconds stutter.
  if (endsInMs !== null && (deadline === null || Math.abs(askedAt + endsInMs - deadline) > 1000)) deadline = askedAt + endsInMs;
  if (html !== shown) await htmx.swap({ text: (shown = html), target: live, sourceElement: live, swap: "innerMorph", hx: {} });
}

async function follow() {
  const began = performance.now();
  try {
    await update();
    trouble.textContent = "";
  } catch {
    trouble.textContent = "No connection. Trying again…";
  }
  setTimeout(follow, began + EVERY_MS - performance.now());
}

addEventListener("submit", () => {
  leaving = true;
  setTimeout(() => (leaving = false), SILENCE_MS);
});
addEventListener("pageshow", (event) => event.persisted && location.reload());
setInterval(drawClock, 200);
follow();
