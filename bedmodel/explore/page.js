// The fields send their texts, as --set would take them. The server says where the sliders stand.
let settings = new Map(), sliders = new Map();

function send(key, text) {
  settings.delete(key);
  settings.set(key, text.trim() || "none");
  Shiny.setInputValue("settings", JSON.stringify([...settings]), { priority: "event" });
}

document.addEventListener("input", ({ target }) => {
  if (target.id === "clock") Shiny.setInputValue("moment", target.valueAsNumber);
  const slider = sliders.get(target.dataset.slides);
  if (!slider) return;
  const { key, unit, low, high, logarithmic } = slider, place = target.value / target.max;
  const exact = logarithmic ? low * (high / low) ** place : low + (high - low) * place;
  const value = key === "tube.count" ? Math.round(exact) : Number(exact.toPrecision(3));
  const text = `${value} ${unit}`.trim();
  document.getElementById(key).value = target.ariaValueText = text;
  send(key, text);
});
document.addEventListener("change", ({ target }) => {
  if (target.dataset.key) send(target.dataset.key, target.value);
});
document.addEventListener("submit", (event) => event.preventDefault());

let state = { controls: [] };
function show() {
  for (const control of state.controls) {
    const slider = document.querySelector(`[data-slides="${control.key}"]`);
    sliders.set(control.key, control);
    if (!slider || (slider === document.activeElement && slider.ariaValueText)) continue;
    slider.value = control.place * slider.max;
    slider.ariaValueText = control.text || "none";
  }
  for (const fault of document.querySelectorAll("div.fault")) {
    const key = fault.id.replace(/-fault$/, ""), text = key === state.culprit ? state.error : "";
    if (fault.textContent !== text) fault.textContent = text;
    document.getElementById(key)?.setAttribute("aria-invalid", Boolean(text));
  }
  document.getElementById("run").classList.toggle("stale", Boolean(state.error));
}

Shiny.addCustomMessageHandler("rated", (message) => {
  state = message;
  show();
  const clock = document.getElementById("clock");
  if (message.error || Number(clock.max) === message.moments - 1) return;
  Object.assign(clock, { max: message.moments - 1, hidden: message.moments < 2 });
  clock.value = Math.floor(clock.max / 4);
  Shiny.setInputValue("moment", clock.valueAsNumber);
});
Shiny.addCustomMessageHandler("opened", (_) => settings.clear());
document.addEventListener("DOMContentLoaded", () =>
  new MutationObserver(show).observe(document.getElementById("fields"), { childList: true }));
