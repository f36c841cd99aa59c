// Fetches what lies below a result's first screen, once the player heads there.
// If that fails, the link to the whole page stays.

const RETRY_MS = 3000;
const rest = document.getElementById("rest");
const trouble = rest.querySelector("[role=status]");
let fetching, retry, arrive; // `arrive` takes the player to where they were heading.

// A reload, Back or a copied address then gives the whole page.
history.replaceState(null, "", location.pathname + location.hash);

async function fetchRest() {
  try {
    const reply = await fetch("?part=rest", { headers: { "HX-Request-Type": "partial" } });
    if (!reply.ok) throw new Error(reply.statusText);
    rest.outerHTML = await reply.text();
    arrive?.();
  } catch {
    fetching = undefined;
    clearTimeout(retry);
    retry = setTimeout(() => showRest(), RETRY_MS); // `online` fires too early to rely on.
    if (trouble.textContent) return;
    trouble.textContent = "They could not be fetched just now. Check your connection.";
    if (arrive) rest.scrollIntoView();
  }
}

function showRest(then) {
  if (!rest.isConnected) return;
  arrive = then ?? arrive;
  fetching ??= fetchRest();
}

const nearing = ([entry]) => entry.isIntersecting && showRest();
new IntersectionObserver(nearing, { rootMargin: "150px" }).observe(rest);

// The first screen links to places in the rest.
addEventListener("hashchange", () => showRest(() => location.replace(location.hash)));
addEventListener("keydown", ({ key }) => {
  if (key === "End") showRest(() => scrollTo(0, document.body.scrollHeight));
});
