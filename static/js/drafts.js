// Keeps a participant's unsent answers through a reload, and through Back after a network cut.
// A tab holds one draft, which names its person and step. Any other step or person deletes it.

const ROOT = new URL("../..", import.meta.url).pathname.slice(0, -1); // Storage is the whole host's.
const SLOT = `readon-draft${ROOT}`;
const OVER = ["consent", "finished", "screened_out", "withdrawn"];
const form = document.querySelector("form[data-draft]");
const fields = [...(form?.querySelectorAll(".question [name]") ?? [])];
const isTicked = (field) => field.type === "radio" || field.type === "checkbox";
const stateOf = (field) => (isTicked(field) ? field.checked : field.value);
const keyOf = (field) => (isTicked(field) ? `${field.name}=${field.value}` : field.name);

// Storage may be blocked or full. The form then works without drafts.
function quietly(work) {
  try {
    work();
  } catch {}
}

function save() {
  const answers = Object.fromEntries(fields.map((field) => [keyOf(field), stateOf(field)]));
  sessionStorage.setItem(SLOT, JSON.stringify({ owner: form.dataset.draft, answers }));
}

function restore() {
  const draft = JSON.parse(sessionStorage.getItem(SLOT));
  if (draft?.owner !== form.dataset.draft) return;
  // On a slow network they may have begun before this script came.
  const begun = new Set(
    fields
      .filter((field) => stateOf(field) !== (isTicked(field) ? field.defaultChecked : field.defaultValue))
      .map((field) => field.name),
  );
  for (const field of fields) {
    const state = draft.answers[keyOf(field)];
    if (state !== undefined && !begun.has(field.name)) field[isTicked(field) ? "checked" : "value"] = state;
  }
}

if (form) {
  quietly(restore);
  form.dispatchEvent(new Event("restored"));
  quietly(save);
  form.addEventListener("input", () => quietly(save));
  // Back can bring a page out of the browser's memory as it was left, perhaps by someone else.
  addEventListener("pageshow", (event) => {
    if (!event.persisted) return;
    quietly(() => {
      if (JSON.parse(sessionStorage.getItem(SLOT))?.owner === form.dataset.draft) return;
      form.hidden = true;
      location.replace(location.pathname + location.search);
    });
  });
} else if (OVER.includes(document.querySelector("[data-step]")?.dataset.step)) {
  quietly(() => sessionStorage.removeItem(SLOT));
}
