// After each move, brings what is new into view and reads it out to screen readers.

const turn = document.getElementById("turn");
const announcer = document.getElementById("announcer");

function showNewest() {
  turn.querySelector("[data-newest]")?.scrollIntoView({ block: "start" });
}

turn.addEventListener("htmx:after:swap", ({ detail: { ctx } }) => {
  if (ctx.hx.retarget) return;
  showNewest();
  const news = [...turn.querySelectorAll("[data-announce]")];
  const text = news.map((part) => (part.alt ?? part.textContent).trim().replace(/\s+/g, " ")).join(" ");
  if (announcer.textContent !== text) announcer.textContent = text; // A paced turn can arrive twice.
});

showNewest();
