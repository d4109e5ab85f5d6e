// What a notebook's page does around Voila: show progress, and notice when its kernel has gone.

function showProgress(done, cells) {
  if (cells > 3) Object.assign(document.querySelector("#loading progress"), { max: cells, value: done });
}

// Voila calls this when its own scripts are ready.
window.cellLoaded = true;
window.voila_finish = () => {
  document.getElementById("loading")?.remove();
  const cells = document.getElementById("rendered_cells");
  cells.hidden = false;
  if (location.hash) holdInView(cells, document.getElementById(decodeURIComponent(location.hash.slice(1))));
};
window.voila_heartbeat = () => {};

// Pictures and formulas arrive later, and would push a linked heading off the screen.
function holdInView(cells, heading) {
  const growth = new ResizeObserver(() => heading?.scrollIntoView());
  growth.observe(cells);
  for (const event of ["wheel", "keydown", "pointerdown"]) {
    addEventListener(event, () => growth.disconnect(), { once: true, capture: true });
  }
}

function watchKernel(id) {
  const notice = document.getElementById("site-ended");
  notice.querySelector("a").onclick = event => {
    event.preventDefault();
    location.reload();
  };
  const check = async () => {
    const answer = await fetch(`/api/kernels/${id}`, { cache: "no-store" }).catch(() => null);
    notice.hidden = Boolean(answer?.ok);
  };
  setInterval(check, 10000);
  addEventListener("focus", check);
  // Voila says goodbye on beforeunload, which phones don't send, and only once it has started.
  addEventListener("pagehide", () => {
    const form = new FormData();
    form.append("_xsrf", document.cookie.match(/\b_xsrf=([^;]*)/)?.[1] ?? "");
    navigator.sendBeacon(`/voila/api/shutdown/${id}`, form);
  });
  // The Back button may bring back a page whose kernel ended when it was left.
  addEventListener("pageshow", event => event.persisted && location.reload());
}
