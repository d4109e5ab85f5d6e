// Runs once a dashboard is on the screen. `this` is the element that carries the alt text.
const root = this.closest(".pl-dashboard");
if (root.dataset.started) return;
root.dataset.started = "yes";
const served = root.classList.contains("pl-served");

const label = (element, name, value) => {
  if (element.getAttribute(name) !== value) element.setAttribute(name, value);
};

// The widgets come with no alt text and no accessible names, and a slider reads out its index.
const nameTheParts = () => {
  root.querySelectorAll("img").forEach((image) => label(image, "alt", this.dataset.alt));
  label(root.querySelector(".pl-status"), "role", "status");
  for (const control of root.querySelectorAll(".pl-control")) {
    const name = control.querySelector(".pl-label")?.textContent;
    if (!name) continue;
    const parts = control.querySelectorAll("[role=slider], select");
    parts.forEach((part, i) => label(part, "aria-label", parts.length > 1 ? `${name} ${i + 1}` : name));
    for (const slider of control.querySelectorAll("[role=slider]")) {
      label(slider, "aria-valuetext", control.querySelector(".pl-reading").textContent);
    }
  }
  for (const button of root.querySelectorAll(".widget-toggle-button, .pl-arm")) {
    label(button, "aria-pressed", String(button.classList.contains("mod-active")));
  }
};

// Browsers limit how often the address may change, so wait for a pause.
let query, pause;
const followTheControls = () => {
  const latest = root.querySelector("[data-query]")?.dataset.query;
  if (!served || latest === undefined || latest === query) return;
  query = latest;
  clearTimeout(pause);
  const address = location.pathname + (query ? `?${query}` : "");
  pause = setTimeout(() => history.replaceState(history.state, "", address), 120);
};

const saveTheParcel = () => {
  const parcel = root.querySelector("[data-parcel]")?.dataset;
  // JupyterLab builds the view again after a reload, with the last parcel still in it.
  if (!parcel || sessionStorage.getItem(parcel.parcel)) return;
  sessionStorage.setItem(parcel.parcel, "saved");
  const link = document.createElement("a");
  link.href = window.URL.createObjectURL(new Blob([Uint8Array.from(atob(parcel.content), (c) => c.charCodeAt(0))]));
  link.download = parcel.file;
  link.click();
  setTimeout(() => window.URL.revokeObjectURL(link.href), 60000);
};

const fitTheScreen = () => {
  const narrow = root.querySelector(".pl-narrow input");
  if (narrow && root.clientWidth && narrow.checked !== root.clientWidth < 560) narrow.click();
};

const sendTheFile = ({ target: picker }) => {
  const file = picker.files?.[0];
  if (!file) return;
  const send = (content) => {
    const inbox = root.querySelector(".pl-inbox textarea");
    inbox.value = JSON.stringify([file.name, content]);
    inbox.dispatchEvent(new Event("input", { bubbles: true }));
    picker.value = ""; // so that the same file, once mended, can be chosen again
  };
  if (file.size > picker.dataset.most) return send(null);
  const reader = new FileReader();
  reader.onload = () => send(reader.result.split(";base64,")[1] ?? "");
  reader.readAsDataURL(file);
};

const update = () => {
  nameTheParts();
  followTheControls();
  saveTheParcel();
};
new MutationObserver(update).observe(root, { subtree: true, childList: true, attributeFilter: ["class"] });
new ResizeObserver(fitTheScreen).observe(root);
root.addEventListener("change", sendTheFile);
update();
