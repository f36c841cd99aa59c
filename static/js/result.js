// Fetches what lies below a result's first screen, once the player heads there.
// If that fails, the link to the whole page stays.

const rest = document.getElementById("rest");
let fetching;

// A reload, Back or a copied address then gives the whole page.
history.replaceState(null, "", location.pathname + location.hash);

async function fetchRest() {
  try {
    const reply = await fetch("?part=rest", { headers: { "HX-Request-Type": "partial" } });
    if (!reply.ok) throw new Error(reply.statusText);
    rest.outerHTML = await reply.text();
  } catch {
    fetching = undefined;
  }
}

const showRest = () => (fetching ??= fetchRest());

new IntersectionObserver(([entry]) => entry.isIntersecting && showRest(), {
  rootMargin: "150px",
}).observe(rest);

// The first screen links to places in the rest.
addEventListener("hashchange", async () => {
  if (!rest.isConnected) return;
  await showRest();
  if (rest.isConnected) rest.scrollIntoView();
  else location.replace(location.hash);
});
