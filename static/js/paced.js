// Runs a paced game. Each turn's time is counted here, from when it appears. Only if it runs out with
// no move or pause does the page acknowledge the turn, and only then does the server's clock move.

const LEAST_PATIENCE_MS = 1500;
const MOST_PATIENCE_MS = 8000;
const CONNECTING_MS = 10000;
const LONGEST_BACKOFF_MS = 4000;
const SHUT_OUT = [401, 404, 409];
const [turn, pace, toggle, status, help, seconds, bar] = [
  "turn", "pace", "pace-toggle", "pace-status", "pace-help", "pace-seconds", "pace-bar",
].map((id) => document.getElementById(id));
const words = status.dataset;
const game = pace.dataset.game;
const paceMs = Number(pace.dataset.paceMs);
// In a study the pace is the treatment: the clock runs whenever the page is in view.
const compulsory = "compulsory" in pace.dataset;
const shownSeq = () => Number(turn.elements.seq.value);
const heldMs = () => Number(turn.querySelector("[data-held-ms]")?.dataset.heldMs ?? 0);

let running = false; // What the player wants, connected or not.
let live = false; // The stream is open and has brought a turn.
let stopped = false; // For good.
let moving = false; // A move of the player's is not answered yet.
let asking = null; // The acknowledgement that is not answered yet.
let idleText = status.textContent; // Why the clock is not live.
let patienceMs = LEAST_PATIENCE_MS; // How long an answer may take. It follows the connection.
let serverAheadMs = -Infinity; // The server's clock less this page's, never overestimated.
let failures = 0;
let countedSeq, movedAtSeq, leftMs, afterHoldMs, deadline;
let source, streamId, retryTimer, tickTimer, watchdog, frame;

function statusText() {
  if (live) return moving && !watchdog ? words.awaitingMove : words.running;
  return asking && !running ? words.pausing : idleText;
}

function draw() {
  cancelAnimationFrame(frame);
  if (deadline) leftMs = Math.max(0, deadline - performance.now());
  const figure = live ? String(Math.ceil(leftMs / 1000)) : "";
  seconds.hidden = !live;
  if (seconds.textContent !== figure) seconds.textContent = figure;
  bar.style.setProperty("--left", live ? Math.min(1, leftMs / paceMs) : 0);
  if (deadline && leftMs) frame = requestAnimationFrame(draw);
}

// Brings the countdown and the words into line with the state. `fromMs` sets the time left.
function update(fromMs) {
  leftMs = fromMs ?? (deadline ? Math.max(0, deadline - performance.now()) : leftMs);
  clearTimeout(tickTimer);
  const inView = turn.dataset.picture !== "loading";
  deadline = live && inView && !moving && !asking ? performance.now() + leftMs : null;
  if (deadline && !heldMs()) tickTimer = setTimeout(acknowledge, leftMs);
  if (!live || !(moving || heldMs())) watchdog = clearTimeout(watchdog);
  if (status.textContent !== statusText()) status.textContent = statusText();
  draw();
}

function expectAnswer(afterMs) {
  clearTimeout(watchdog);
  watchdog = setTimeout(losePatience, afterMs + patienceMs);
}

function losePatience() {
  patienceMs = Math.min(2 * patienceMs, MOST_PATIENCE_MS);
  reconnect(words.noAnswer);
}

function countShownTurn() {
  if (shownSeq() !== countedSeq) {
    countedSeq = shownSeq();
    asking = null;
    afterHoldMs = heldMs() ? paceMs - heldMs() : null;
    if (heldMs()) expectAnswer(heldMs());
    update(paceMs);
  } else if (afterHoldMs && !heldMs()) {
    update(afterHoldMs); // A held headline that came late still gets all its time.
    afterHoldMs = null;
  }
}

async function showTurn({ seq, html }) {
  const isNew = seq > shownSeq();
  if (isNew && !moving) turn.dispatchEvent(new Event("turn:ticking"));
  if (isNew || (seq === shownSeq() && heldMs())) {
    await htmx.swap({ text: html, target: turn, sourceElement: turn, swap: "innerMorph", hx: {} });
  }
}

// Null if there is no answer in time. By then the request has expired, and can move nothing.
async function postTick(stream) {
  const expiresMs = stream ? Math.floor(performance.now() + serverAheadMs + patienceMs) : 0;
  const query = new URLSearchParams({ stream, seq: shownSeq(), expires_ms: expiresMs });
  try {
    const reply = await fetch(`${game}/tick?${query}`, { method: "POST", signal: AbortSignal.timeout(patienceMs) });
    if (SHUT_OUT.includes(reply.status)) shutOut();
    return reply.ok ? await reply.json() : null;
  } catch {
    return null;
  }
}

async function acknowledge() {
  const mine = (asking = { at: performance.now(), source });
  update(0);
  const answer = await postTick(streamId);
  if (answer?.over) return leave();
  if (answer) {
    patienceMs = Math.min(Math.max(3 * (performance.now() - mine.at), LEAST_PATIENCE_MS), MOST_PATIENCE_MS) | 0;
    await showTurn(answer);
  }
  if (asking !== mine) return; // The next turn has come.
  asking = null;
  if (!live || source !== mine.source) update();
  else if (answer?.early_ms) update(answer.early_ms);
  else losePatience();
}

function connect() {
  const mine = (source = new EventSource(`${game}/stream?acknowledged`));
  retryTimer = setTimeout(reconnect, CONNECTING_MS);
  source.addEventListener("attached", ({ data }) => (streamId = JSON.parse(data).stream));
  source.addEventListener("turn", async ({ data }) => {
    const sent = JSON.parse(data);
    if (moving && sent.by_player && sent.seq > movedAtSeq) turn.dispatchEvent(new Event("move:stored"));
    await showTurn(sent);
    if (source !== mine || sent.due_in_ms === null) return;
    serverAheadMs = Math.max(serverAheadMs, sent.now_ms - performance.now());
    if (live) return;
    clearTimeout(retryTimer);
    [live, failures, countedSeq] = [true, 0, null]; // After any pause the interval begins afresh.
    countShownTurn();
  });
  source.addEventListener("error", () => {
    // An EventSource does not say why it was refused. An empty acknowledgement finds out.
    if (mine.readyState !== EventSource.CLOSED || streamId) return reconnect();
    const advice = failures < 5 ? "" : ` ${words.closeTabs}`;
    postTick("").then(() => source === mine && reconnect(words.notStarted, advice));
  });
  source.addEventListener("end", ({ data }) => (JSON.parse(data).cause === "over" ? leave() : reconnect()));
}

function disconnect(text) {
  clearTimeout(retryTimer);
  source?.close();
  source = streamId = null;
  live = false;
  idleText = text;
  update();
}

function reconnect(cause = words.lost, advice = "") {
  disconnect(cause + advice);
  const waitMs = Math.min(250 * 2 ** failures++, LONGEST_BACKOFF_MS);
  retryTimer = setTimeout(connect, waitMs * (1 + Math.random() / 2));
}

function stop(text) {
  [stopped, running, asking, toggle.hidden] = [true, false, null, true];
  disconnect(text);
}

function leave() {
  if (stopped) return;
  stop(words.over);
  location.assign(`${game}/result`);
}

function shutOut() {
  stop(words.shutOut);
  help.hidden = false;
}

function setRunning(wanted, text) {
  running = wanted;
  toggle.textContent = running ? words.pause : words.carryOn;
  toggle.classList.toggle("primary", !running);
  disconnect(text);
}

function start() {
  if (stopped) return;
  setRunning(true, words.starting);
  connect();
}

function pause(cause) {
  if (streamId) navigator.sendBeacon(`${game}/pause?${new URLSearchParams({ stream: streamId, cause })}`);
  setRunning(false, cause === "hidden" ? words.pausedAway : words.paused);
}

const startIfCompulsory = () => compulsory && !running && !document.hidden && start();

if (!compulsory) toggle.addEventListener("click", () => (running ? pause("player") : start()));
document.addEventListener("visibilitychange", startIfCompulsory);
document.addEventListener("visibilitychange", () => document.hidden && running && pause("hidden"));

turn.addEventListener("htmx:after:swap", countShownTurn);
turn.addEventListener("picture:settled", () => update());
turn.addEventListener("move:made", () => {
  [moving, movedAtSeq] = [true, shownSeq()];
  expectAnswer(0);
  update();
});
turn.addEventListener("move:answered", () => {
  moving = false;
  update();
});

// The stream can overtake the answer to a move, which must not roll the page back.
turn.addEventListener("htmx:before:swap", (event) => {
  const { response, hx, text } = event.detail.ctx;
  if (!response || hx.retarget) return;
  const answered = new DOMParser().parseFromString(text, "text/html").querySelector("[name=seq]");
  if (!answered || Number(answered.value) >= shownSeq()) return;
  event.preventDefault();
  if (response.status === 409) status.textContent = words.goneOn;
});

status.hidden = false;
toggle.hidden = compulsory;
startIfCompulsory();
