// The arrow keys, and a presenter's remote, step through the debrief.

const STEPS = { ArrowRight: "next", PageDown: "next", ArrowLeft: "prev", PageUp: "prev" };

addEventListener("keydown", (event) => {
  if (event.altKey || event.ctrlKey || event.metaKey || event.shiftKey || event.repeat) return;
  const link = STEPS[event.key] && document.querySelector(`a[rel=${STEPS[event.key]}]`);
  if (!link) return;
  event.preventDefault();
  link.click();
});
