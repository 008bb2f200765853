// The fields send their texts, as --set would take them. The server says where the sliders stand.
const byId = (id) => document.getElementById(id);
const STOPPED = "The page has lost `bedmodel explore`. Reload it, or run the command again.";
let settings = new Map(), sliders = new Map(), state = { controls: [] };

function send(field) {
  const key = field.dataset.key, opening = Number(field.closest("[data-opening]").dataset.opening);
  field.classList.remove("unsent");
  settings.delete(key);
  settings.set(key, field.value.trim() || "none");
  Shiny.setInputValue("settings", JSON.stringify([opening, [...settings]]), { priority: "event" });
}

document.addEventListener("input", ({ target }) => {
  if (target.id === "clock") Shiny.setInputValue("moment", target.valueAsNumber);
  if (target.dataset.key) target.classList.add("unsent");
  const slider = sliders.get(target.dataset.slides);
  if (!slider) return;
  const { key, unit, low, high, logarithmic } = slider, place = target.value / target.max;
  const exact = logarithmic ? low * (high / low) ** place : low + (high - low) * place;
  const value = key === "tube.count" ? Math.round(exact) : Number(exact.toPrecision(3));
  byId(key).value = target.ariaValueText = `${value} ${unit}`.trim();
  send(byId(key));
});
document.addEventListener("change", ({ target }) => target.dataset.key && send(target));
document.addEventListener("focusout", ({ target }) => target.classList.remove("unsent"));
document.addEventListener("keyup", ({ target, key }) => key === "Enter" && target.classList.remove("unsent"));
document.addEventListener("submit", (event) => event.preventDefault());
document.addEventListener("click", ({ target }) => {
  if (target.id === "example") designTheExample(target.dataset);
  if (target.matches("[data-download]:not(.working)")) download(target);
});

function designTheExample(example) {
  for (const option of byId("example").form.querySelectorAll("input"))
    $(option).val(option.id === "design_outlet" ? example.outlet : "").trigger("change");
  Shiny.forgetLastInputValue("picked");
  $("#picked").val(example.case).trigger("change");
  byId("design_go").click();
}

// A file is saved only once it is whole. Otherwise the reason stands beneath its button.
async function download(button) {
  const fault = button.parentNode.querySelector(".fault");
  fault.textContent = "";
  button.classList.add("working");
  try {
    const reply = await fetch(`session/${Shiny.shinyapp.config.sessionId}/dynamic_route/${button.id}`);
    if (!reply.ok) return (fault.textContent = await reply.text());
    const link = document.createElement("a");
    link.download = decodeURIComponent(reply.headers.get("file-name"));
    link.href = URL.createObjectURL(await reply.blob());
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  } catch {
    fault.textContent = STOPPED;
  } finally {
    button.classList.remove("working");
  }
}

function show() {
  for (const control of state.controls) {
    const slider = document.querySelector(`[data-slides="${control.key}"]`);
    sliders.set(control.key, control);
    if (slider) byId(control.key).placeholder = control.text || "none";
    if (!slider || (slider === document.activeElement && slider.ariaValueText)) continue;
    slider.value = control.place * slider.max;
    slider.ariaValueText = control.text || "none";
  }
  for (const fault of document.querySelectorAll("div.fault")) {
    const key = fault.id.replace(/-fault$/, ""), text = key === state.culprit ? state.error : "";
    if (fault.textContent !== text) fault.textContent = text;
    byId(key)?.setAttribute("aria-invalid", Boolean(text));
  }
}

Shiny.addCustomMessageHandler("running", ({ share }) => {
  byId("running").hidden = false;
  $("#running progress").attr("value", share || null);
});
Shiny.addCustomMessageHandler("rated", (message) => {
  byId("running").hidden = true;
  state = message;
  show();
  const clock = byId("clock");
  if (message.error || Number(clock.max) === message.moments - 1) return;
  Object.assign(clock, { max: message.moments - 1, hidden: message.moments < 2 });
  clock.value = Math.floor(clock.max / 4);
  Shiny.setInputValue("moment", clock.valueAsNumber);
});
// A typed or a designed case is none of the list, each of which can then be picked again.
Shiny.addCustomMessageHandler("unlisted", ({ name }) => {
  byId("picked").querySelector("[value='']")?.remove();
  byId("picked").add(Object.assign(new Option(name, "", true, true), { hidden: true }));
  $("#picked").trigger("change");
});
$(document).on("shiny:disconnected", () => {
  byId("status").innerHTML = `<p class="fault">Stale: ${STOPPED}</p>`;
  byId("inputs").inert = true;
});
document.addEventListener("DOMContentLoaded", () =>
  new MutationObserver(() => (settings.clear(), show())).observe(byId("fields"), { childList: true }));
