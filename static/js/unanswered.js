// Says so when a step of the replay or of an algorithm does not arrive.

const trouble = document.getElementById("trouble-message");
const NO_ANSWER = "The server did not answer. Check your connection, and try again.";
let latest;

document.addEventListener("htmx:before:request", ({ detail }) => {
  latest = detail.ctx;
  trouble.textContent = "";
});

document.addEventListener("htmx:after:request", (event) => {
  const { response, hx } = event.detail.ctx;
  if (response.status < 400 || hx.retarget) return;
  event.preventDefault(); // A proxy's error page must not replace the step.
  trouble.textContent = NO_ANSWER;
});

document.addEventListener("htmx:error", ({ detail }) => {
  // A request that a newer one replaced is no failure, but one that timed out is.
  if (detail.ctx === latest) trouble.textContent = NO_ANSWER;
});
