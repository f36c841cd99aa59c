// Runs a paced game. The server's clock ticks while this page holds its stream open.

const SILENCE_MS = 5000; // A tick this overdue means that the connection has died unnoticed.
const LONGEST_BACKOFF_MS = 4000;
const [turn, pace, toggle, status, seconds, bar] = [
  "turn", "pace", "pace-toggle", "pace-status", "pace-seconds", "pace-bar",
].map((id) => document.getElementById(id));
const { game, paceMs } = pace.dataset;
const shownSeq = () => Number(turn.elements.seq.value);

let running = false; // What the player wants, connected or not.
let failures = 0;
let source, streamId, deadline, timer, frame;

function say(text) {
  if (status.textContent !== text) status.textContent = text;
}

function draw() {
  cancelAnimationFrame(frame);
  const leftMs = deadline ? Math.max(0, deadline - performance.now()) : 0;
  const figure = String(Math.ceil(leftMs / 1000));
  seconds.hidden = !deadline;
  if (seconds.textContent !== figure) seconds.textContent = figure;
  bar.style.setProperty("--left", Math.min(1, leftMs / paceMs));
  if (leftMs) frame = requestAnimationFrame(draw);
}

function connect() {
  source = new EventSource(`${game}/stream`);
  timer = setTimeout(reconnect, 2 * SILENCE_MS);
  source.addEventListener("attached", ({ data }) => (streamId = JSON.parse(data).stream));
  source.addEventListener("turn", ({ data }) => showTurn(JSON.parse(data)));
  source.addEventListener("error", reconnect);
  source.addEventListener("end", ({ data }) => {
    if (JSON.parse(data).cause !== "over") return reconnect();
    disconnect();
    location.assign(`${game}/result`);
  });
}

function disconnect() {
  clearTimeout(timer);
  source?.close();
  source = streamId = deadline = null;
  draw();
}

function reconnect() {
  disconnect();
  say(failures < 5 ? "Connection lost. The feed waits while we try again." : "Still no connection. Close any other tabs of this game.");
  const waitMs = Math.min(250 * 2 ** failures++, LONGEST_BACKOFF_MS);
  timer = setTimeout(connect, waitMs * (1 + Math.random() / 2));
}

function showTurn({ seq, html, due_in_ms: dueInMs }) {
  failures = 0;
  say("The feed is running.");
  const awaited = seq === shownSeq() && turn.querySelector("[data-held-ms]"); // A held headline.
  if (seq > shownSeq() || awaited) htmx.swap({ text: html, target: turn, sourceElement: turn, swap: "innerMorph", hx: {} });
  // Time left, not time of day: the player's clock may be wrong.
  deadline = dueInMs === null ? null : performance.now() + dueInMs;
  clearTimeout(timer);
  timer = setTimeout(reconnect, dueInMs + SILENCE_MS);
  draw();
}

function setRunning(wanted, text) {
  running = wanted;
  toggle.textContent = running ? "Pause" : "Carry on";
  toggle.classList.toggle("primary", !running);
  say(text);
}

function start() {
  setRunning(true, "Starting…");
  connect();
}

function pause(cause) {
  if (streamId) navigator.sendBeacon(`${game}/pause?${new URLSearchParams({ stream: streamId, cause })}`);
  disconnect();
  setRunning(false, cause === "hidden" ? "Paused while you were away." : "Paused.");
}

// In a study the pace is the treatment: the clock runs whenever the page is in view.
const compulsory = "compulsory" in pace.dataset;
const startIfCompulsory = () => compulsory && !running && !document.hidden && start();

if (!compulsory) toggle.addEventListener("click", () => (running ? pause("player") : start()));
document.addEventListener("visibilitychange", startIfCompulsory);
document.addEventListener("visibilitychange", () => document.hidden && running && pause("hidden"));
document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || event.repeat) return;
  if (event.key.toLowerCase() === "p") toggle.click();
});

// The stream can overtake the answer to a move, which must not roll the page back.
turn.addEventListener("htmx:before:swap", (event) => {
  const { response, hx, text } = event.detail.ctx;
  if (!response || hx.retarget) return;
  const answered = new DOMParser().parseFromString(text, "text/html").querySelector("[name=seq]");
  if (!answered || Number(answered.value) >= shownSeq()) return;
  event.preventDefault();
  if (response.status === 409) say("The feed had gone on, so your move changed nothing.");
});

// A tick can fall between pressing a button and letting it go. The move is for what was pressed.
let pressed = null;
turn.addEventListener("pointerdown", () => (pressed = new FormData(turn)));
document.addEventListener("keydown", () => (pressed = null), { capture: true });
turn.addEventListener("htmx:config:request", ({ detail: { ctx } }) => {
  for (const field of ["seq", "article"]) {
    if (pressed?.has(field)) ctx.request.body.set(field, pressed.get(field));
  }
  pressed = null;
});

status.hidden = false;
toggle.hidden = compulsory;
startIfCompulsory();
