// Draws a timed game's countdown. The device's date is never used: the server says how long is left,
// and that is counted from when the question was sent. So zero is the last moment at which a move
// can leave and still arrive in time, however slow the network is.

const CHECK_EVERY_MS = 15000;
const SILENCE_MS = 10000;
const ASK_AGAIN_MS = 500;
const LOW_S = 10;
const [turn, strip, time, bar, spoken] = [
  "turn", "countdown", "countdown-time", "countdown-bar", "countdown-spoken",
].map((id) => document.getElementById(id));
const { game, secondsLeft, minutesLeft, timeUp } = strip.dataset;
let limitS = Number(strip.dataset.limitS);
const sentAt = new WeakMap();
let deadline = null; // On this page's monotonic clock. Null until the round starts.
let spokenMark, timer, asking;
let reports = Promise.resolve();

const isOver = () => Boolean(turn.querySelector("button[value=close]"));
const isRunning = () => deadline !== null && !isOver();

// The latest announcement that is due: each minute, then 30 and 10 seconds.
function markOf(leftS) {
  return [0, LOW_S, 30].find((mark) => leftS <= mark) ?? 60 * Math.ceil(leftS / 60);
}

// `texts` has one for each plural form of the page's language.
function counted(texts, n) {
  const forms = JSON.parse(texts);
  const form = new Intl.PluralRules([document.documentElement.lang, "en"]).select(n);
  return (forms[form] ?? forms.other).replaceAll("%(num)s", n);
}

function announce(leftS) {
  const mark = markOf(leftS);
  if (spokenMark !== undefined && mark < spokenMark) {
    const [words, n] = leftS > 60 && leftS % 60 === 0 ? [minutesLeft, leftS / 60] : [secondsLeft, leftS];
    spoken.textContent = leftS > 1 ? counted(words, n) : leftS ? "" : timeUp;
  }
  spokenMark = Math.min(mark, spokenMark ?? mark);
}

function draw() {
  clearTimeout(timer);
  const leftMs = deadline === null ? limitS * 1000 : Math.max(0, deadline - performance.now());
  const leftS = Math.min(Math.ceil(leftMs / 1000), limitS);
  const expired = isRunning() && !leftMs;
  for (const part of [turn, turn.querySelector("#page")]) {
    if (expired) part?.setAttribute("data-time-up", timeUp);
    else part?.removeAttribute("data-time-up");
  }
  strip.hidden = isOver();
  if (isOver()) return;
  time.textContent = `${Math.floor(leftS / 60)}:${String(leftS % 60).padStart(2, "0")}`;
  bar.style.setProperty("--left", leftS / limitS);
  strip.classList.toggle("low", deadline !== null && leftS <= LOW_S);
  announce(leftS);
  if (expired) askForEnding();
  else if (isRunning()) timer = setTimeout(draw, leftMs % 1000 || 1000);
}

// The server answered between `askedAt` and now. The estimate only improves, unless it has become
// impossible: this clock stands still while a device sleeps.
function learn(endsInMs, askedAt) {
  limitS = Math.max(limitS, Math.ceil(endsInMs / 1000)); // A room's host may add time.
  const possible = deadline !== null && deadline <= performance.now() + endsInMs;
  deadline = Math.max(askedAt + endsInMs, possible && endsInMs ? deadline : -Infinity);
}

function learnFromTurn(askedAt) {
  const field = turn.querySelector("#ends-in");
  if (field && askedAt !== undefined) learn(Number(field.value), askedAt);
  draw();
}

async function fetchTurn() {
  const askedAt = performance.now();
  const headers = { "HX-Request-Type": "partial" };
  const response = await fetch(game, { headers, cache: "no-store", signal: AbortSignal.timeout(SILENCE_MS) });
  if (response.headers.has("HX-Redirect")) return location.assign(response.headers.get("HX-Redirect"));
  if ([401, 404].includes(response.status)) return location.assign(game);
  if (!response.ok) return;
  const text = await response.text();
  if (isOver()) return;
  await htmx.swap({ text, target: turn, sourceElement: turn, swap: "innerMorph", hx: {} });
  learnFromTurn(askedAt);
}

async function askForEnding() {
  if (asking) return;
  asking = true;
  await fetchTurn().catch(() => {});
  setTimeout(() => {
    asking = false;
    draw();
  }, ASK_AGAIN_MS);
}

async function report(hidden) {
  const askedAt = performance.now();
  const options = { method: "POST", keepalive: true, signal: AbortSignal.timeout(SILENCE_MS) };
  const response = await fetch(`${game}/clock?hidden=${hidden}`, options);
  const endsInMs = response.ok ? (await response.json()).ends_in_ms : null;
  if (endsInMs === null) return;
  if (deadline === null) return fetchTurn(); // Another tab has started the round.
  learn(endsInMs, askedAt);
  draw();
}

// A page that is being closed cannot wait. Coming back waits, so that it arrives second.
function checkClock() {
  if (isOver()) return;
  const sending = document.hidden ? report(true) : reports.then(() => document.hidden || report(false));
  reports = sending.catch(() => {});
}

turn.addEventListener("htmx:before:request", ({ detail: { ctx } }) => sentAt.set(ctx, performance.now()));
turn.addEventListener("htmx:after:swap", ({ detail: { ctx } }) => learnFromTurn(sentAt.get(ctx)));
document.addEventListener("visibilitychange", checkClock);
setInterval(() => isRunning() && !document.hidden && checkClock(), CHECK_EVERY_MS);

learnFromTurn(performance.getEntriesByType("navigation")[0]?.requestStart ?? 0);
if (isRunning()) checkClock();
