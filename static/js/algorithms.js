// Follows the slider for g at once, from the exact scores that the server sent for its stops.

const slider = document.getElementById("g");
const marker = document.getElementById("marker");
const scores = slider.dataset.scores.trim().split(" ");

slider.addEventListener("input", () => {
  const score = scores[Math.round((slider.value - slider.min) / slider.step)];
  document.getElementById("shown-g").textContent = slider.value;
  document.getElementById("expected").textContent = score;
  marker.setAttribute("cx", `${100 * slider.value}%`);
  marker.setAttribute("cy", `${100 - (100 * score.replaceAll(",", "")) / slider.dataset.top}%`);
});
