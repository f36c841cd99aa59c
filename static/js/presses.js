// In a paced game the story can change under a finger. A move is for the story on which its press
// began, and a press too soon after a tick to be a reaction is for the story before.

const REACTION_MS = 200;
const CLICK_LAG_MS = 500; // From a release to its click. A later click is a screen reader's own.
const turn = document.getElementById("turn");
const inView = () => ({ seq: turn.elements.seq.value, article: turn.elements.article.value });
const down = new Map(); // What each key or pointer that is held down was pressed on.
let beforeTick, latest;

function begin(id, event) {
  const isReaction = !beforeTick || event.timeStamp - beforeTick.at >= REACTION_MS;
  down.set(id, isReaction ? inView() : beforeTick.fields);
  latest = { fields: down.get(id), at: performance.now() };
}

function release(id) {
  if (down.has(id)) latest = { fields: down.get(id), at: performance.now() };
  down.delete(id);
}

const first = { capture: true };
document.addEventListener("keydown", (event) => event.repeat || begin(event.code, event), first);
document.addEventListener("keyup", (event) => event.key === " " && release(event.code), first);
document.addEventListener("pointerdown", (event) => begin(event.pointerId, event), first);
document.addEventListener("pointerup", (event) => release(event.pointerId), first);

turn.addEventListener("turn:ticking", () => (beforeTick = { fields: inView(), at: performance.now() }));

turn.addEventListener("htmx:config:request", ({ detail: { ctx } }) => {
  if (latest && performance.now() - latest.at < CLICK_LAG_MS) {
    for (const [field, value] of Object.entries(latest.fields)) ctx.request.body.set(field, value);
  }
  latest = null;
});
