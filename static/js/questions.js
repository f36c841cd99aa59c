// Sliders, "other" fields, and questions that depend on an answer on the same page.
// All of it works without this script, and the server decides what counts.

const form = document.querySelector("form[data-draft]");
const all = (selector, within = form) => [...within.querySelectorAll(selector)];
const inputsNamed = (name) => all(`[name="${name}"]`);
const ticked = (input) => input.checked && !input.disabled;

// NaN for whatever only the server can read, such as other digits or "1,000".
function numberIn(input) {
  const text = input.value.trim().replace(",", ".");
  const isPlain = /^[-+]?(\d+\.?\d*|\.\d+)$/.test(text) && !/^[-+]?[1-9]\d{0,2}\.\d{3}$/.test(text);
  return isPlain ? Number(text) : NaN;
}

// Null where this page cannot tell.
function isMet({ name, inputs, numbers, min, max }) {
  if (inputs.length) {
    if (!inputsNamed(inputs[0][0]).length) return null;
    return inputs.some(([box, value]) => inputsNamed(box).some((input) => ticked(input) && input.value === value));
  }
  const [input] = inputsNamed(name);
  if (!input) return null;
  if (input.disabled || !input.value.trim()) return false;
  const number = numberIn(input);
  if (Number.isNaN(number)) return null;
  return numbers.length ? numbers.includes(number) : number >= (min ?? -Infinity) && number <= (max ?? Infinity);
}

// In the page's order, since a question may depend on one that depends on another.
function showWhatApplies() {
  for (const question of all("[data-show-if]")) {
    const met = isMet(JSON.parse(question.dataset.showIf));
    question.hidden = met === false;
    question.querySelector(".only-if").hidden = met !== null;
    for (const input of all("input, textarea", question)) {
      input.disabled = met === false;
      input.required = met === true && "required" in input.dataset;
    }
  }
}

function connectSlider(slider) {
  const range = slider.querySelector("input");
  const field = slider.nextElementSibling;
  const follow = () => {
    const number = numberIn(field);
    const isSet = number >= Number(range.min) && number <= Number(range.max);
    range.value = isSet ? number : (Number(range.min) + Number(range.max)) / 2;
    range.classList.toggle("unset", !isSet);
    if (isSet) range.removeAttribute("aria-valuetext");
    else range.setAttribute("aria-valuetext", range.dataset.unset);
  };
  const write = () => {
    // Three decimals could be read as thousands.
    field.value = /\.\d{3}$/.test(range.value) ? `${range.value}0` : range.value;
    field.dispatchEvent(new Event("input", { bubbles: true }));
  };
  range.addEventListener("input", write);
  // No input event comes of a tap on the hidden thumb, nor on iOS of one on the line.
  range.addEventListener("click", (event) => {
    if (!event.detail || !range.classList.contains("unset")) return;
    const { left, width } = range.getBoundingClientRect();
    const share = (event.clientX - left) / width;
    const along = getComputedStyle(range).direction === "rtl" ? 1 - share : share;
    range.value = Number(range.min) + along * (range.max - range.min);
    write();
  });
  field.addEventListener("input", follow);
  form.addEventListener("restored", follow);
  follow();
  for (const each of all("[hidden]", slider)) each.hidden = false;
}

function keepOptionsConsistent({ target }) {
  const question = target.closest(".question");
  if (!question) return;
  const other = question.querySelector(":scope > .other");
  const otherBox = other && all(".options input", question).find((box) => `${box.name}=${box.value}` === other.dataset.ticks);
  if (target === other && other.value.trim()) otherBox.checked = true;
  const box = target === other ? otherBox : target;
  if (box.type === "checkbox" && box.checked) {
    for (const each of all("[type=checkbox]", question)) {
      if (each !== box && ("alone" in box.dataset || "alone" in each.dataset)) each.checked = false;
    }
  }
  if (other && target !== other && !otherBox.checked) other.value = "";
}

if (form) {
  all(".slider").forEach(connectSlider);
  // While capturing, so that the draft is saved afterwards.
  form.addEventListener("input", keepOptionsConsistent, true);
  form.addEventListener("input", showWhatApplies);
  form.addEventListener("restored", showWhatApplies);
  showWhatApplies();
}
