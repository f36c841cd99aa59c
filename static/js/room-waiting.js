// Waits for the room to move on, and then loads the page that the server names.
// The server holds each question until there is news, so a signal arrives at once.

const SILENCE_MS = 30000; // Longer than the server holds a question.
const SOONEST_AGAIN_MS = 1000;
const news = document.getElementById("news").href;
const trouble = document.getElementById("watching") ?? document.createElement("p");
const turn = document.getElementById("turn");
let asking;

async function ask() {
  if (turn && !turn.querySelector("button[value=close]")) return; // A game waits only once it is over.
  asking?.abort();
  const mine = (asking = new AbortController());
  const askedAt = performance.now();
  const silence = setTimeout(() => mine.abort(), SILENCE_MS);
  const backAgain = setTimeout(() => (trouble.textContent = ""), SOONEST_AGAIN_MS);
  try {
    const response = await fetch(news, { cache: "no-store", signal: mine.signal });
    if (!response.ok) throw new Error(response.status);
    const { address } = await response.json();
    if (address) return location.replace(address);
  } catch {
    if (asking === mine) trouble.textContent = trouble.dataset.lost;
  } finally {
    clearTimeout(silence);
    clearTimeout(backAgain);
  }
  const waitMs = askedAt + SOONEST_AGAIN_MS * (0.5 + Math.random() / 2) - performance.now();
  setTimeout(() => asking === mine && ask(), waitMs);
}

// A phone that slept may hold a question whose connection is long dead.
document.addEventListener("visibilitychange", () => document.hidden || ask());
addEventListener("online", ask);
if (turn) new MutationObserver(() => asking || ask()).observe(turn, { subtree: true, childList: true, attributes: true });
addEventListener("pageshow", (event) => event.persisted && location.reload());
ask();
