// Shows one slide at a time. Its address is #name, or #name/2 at its figure's second scene.
// A figure is worked through its own buttons, so it may have frames or a kernel behind it.
(() => {
  const slides = [...document.querySelectorAll(".slide")];
  const part = (name) => document.getElementById(`deck-${name}`);
  // `host` is the slide whose turn it is. It may be showing an earlier figure.
  let at = 0, scene = 0, host = 0;

  const scenesOf = (slide) => [...slide.querySelectorAll(".pl-scene-row button")];
  const pauseOf = (slide) => [...slide.querySelectorAll("button")].find((button) => button.textContent.trim() === "Pause");

  // A scene follows its figure, unless a later section is the first to name it. Then it waits for that.
  const hostOf = (index, number) => {
    const name = scenesOf(slides[index])[number - 1]?.textContent.trim();
    const isOwn = (slide) => slide.dataset.lesson === slides[index].dataset.lesson;
    const names = (slide) => [...slide.querySelectorAll("strong")].some((bold) => bold.textContent === name);
    const first = slides.findIndex((slide, i) => (i > index || isOwn(slide)) && names(slide));
    return first < 0 || isOwn(slides[first]) ? index : first;
  };
  const steps = () => slides
    .flatMap((slide, index) => [slide, ...scenesOf(slide)].map((_, number) => [hostOf(index, number), index, number]))
    .sort((a, b) => a[0] - b[0] || b[1] - a[1]);

  // Text is as large as fits. A figure gives way by itself, but its controls may not.
  const fit = () => {
    const body = slides[at].querySelector(".slide-body");
    const spills = (box) => box.scrollHeight > box.clientHeight + 1 || box.scrollWidth > box.clientWidth + 1;
    const boxes = [body, ...body.querySelectorAll(".site-formula, pre, table, .site-output")];
    for (let size = slides[at].matches(".slide-is-figure, .slide-is-title") ? 100 : 120; size >= 50; size -= 4) {
      body.style.setProperty("--fit", size / 100);
      if (!spills(body) && boxes.every((box) => box.scrollWidth <= box.clientWidth + 1)) break;
    }
  };

  const remember = () => {
    const address = `#${slides[at].id}${scene ? `/${scene}` : ""}`;
    if (location.hash !== address) history.replaceState(null, "", address);
  };

  const show = (index, wanted) => {
    const slide = slides[index], isNew = !slide.classList.contains("slide-now");
    if (isNew) {
      pauseOf(slides[at])?.click();
      slides[at].classList.remove("slide-now");
      slide.classList.add("slide-now");
      slide.focus({ preventScroll: true });
    }
    const scenes = scenesOf(slide), isWaiting = !slide.querySelector(".pl-reset");
    // Until a kernel has brought the figure's buttons, the address keeps its scene.
    [at, scene] = [index, isWaiting ? wanted : Math.min(wanted, scenes.length)];
    host = hostOf(at, scene);
    if (scene) scenes[scene - 1]?.click();
    else if (!isNew || slide.dataset.scene) slide.querySelector(".pl-reset")?.click();
    part("list").selectedIndex = at;
    part("lesson").href = slide.dataset.lesson;
    part("notes").classList.toggle("deck-none", !slide.querySelector(".slide-notes"));
    remember();
    fit();
  };

  const step = (by) => {
    const all = steps(), ours = all.filter((step) => step[0] === host);
    const now = ours.find(([, index, number]) => index === at && number === scene) ?? ours[0];
    const next = all[all.indexOf(now) + by];
    if (next) show(next[1], next[2]);
  };

  const followAddress = () => {
    const [name, number] = location.hash.slice(1).split("/");
    const index = slides.findIndex((slide) => slide.id === name);
    show(Math.max(index, 0), index >= 0 && /^\d+$/.test(number) ? Number(number) : 0);
  };

  const actions = {
    back: () => step(-1),
    on: () => step(1),
    notes: () => {
      part("notes").setAttribute("aria-pressed", document.body.classList.toggle("deck-with-notes"));
      fit();
    },
    screen: () => (document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen?.()),
    print: () => print(),
  };
  const keys = {
    ArrowRight: actions.on, ArrowDown: actions.on, PageDown: actions.on,
    " ": () => (pauseOf(slides[at]) ? pauseOf(slides[at]).click() : step(1)),
    ArrowLeft: actions.back, ArrowUp: actions.back, PageUp: actions.back,
    Home: () => show(0, 0), End: () => show(slides.length - 1, 0), n: actions.notes, f: actions.screen,
  };
  // A control that was reached by Tab keeps its keys, except a clicker's. After a click, the slides do.
  let wasClicked = false;
  addEventListener("pointerdown", () => (wasClicked = true), true);
  addEventListener("keydown", (event) => {
    if (event.key === "Tab") wasClicked = false;
    const action = keys[event.key] ?? keys[event.key.toLowerCase()];
    if (!action || event.altKey || event.ctrlKey || event.metaKey) return;
    const isTyping = event.target.matches("input[type=text]");
    const wants = event.key === " " ? "button, input, select" : "input:not([type=checkbox]), select, [role=slider]";
    if (!event.key.startsWith("Page") && (isTyping || (!wasClicked && event.target.matches(wants)))) return;
    event.preventDefault();
    event.stopPropagation();
    action();
  }, true);

  // A scene is a step, whether a key or a hand pressed its button.
  addEventListener("click", ({ target }) => {
    const button = target.closest?.(".slide-now :is(.pl-scene-row button, .pl-reset)");
    if (!button) return;
    scene = scenesOf(slides[at]).indexOf(button) + 1;
    slides[at].dataset.scene = scene || "";
    remember();
  }, true);

  for (const [name, action] of Object.entries(actions)) part(name).onclick = action;
  slides.forEach((slide, index) => {
    const heading = slide.firstElementChild.textContent + (slide.matches(".slide-is-figure") ? " (figure)" : "");
    slide.setAttribute("aria-label", `${index + 1} of ${slides.length}: ${heading}`);
    part("list").add(new Option(`${index + 1} / ${slides.length} · ${heading}`));
  });
  part("list").onchange = () => show(part("list").selectedIndex, 0);
  part("bar").hidden = false;
  document.body.classList.add("deck-on");
  addEventListener("hashchange", followAddress);
  addEventListener("pl-live", followAddress);
  // The text describes each figure's start.
  addEventListener("beforeprint", () => document.querySelectorAll(".pl-frames .pl-reset").forEach((reset) => reset.click()));
  addEventListener("resize", fit);
  document.fonts.addEventListener("loadingdone", fit);
  if (slides.length) followAddress();
})();
