// For `slide_faults` in browsers.py.
async () => {
  const faults = [], seen = new Set();
  const press = key => document.body.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
  for (press("Home"); !seen.has(location.hash); press("PageDown")) {
    seen.add(location.hash);
    const slide = document.querySelector(".slide-now"), body = slide.querySelector(".slide-body");
    do await new Promise(requestAnimationFrame);
    while (slide.querySelector("[aria-busy=true], .pl-busy") || document.fonts.status !== "loaded");
    const image = [...slide.querySelectorAll("img")].find(image => image.checkVisibility());
    await image?.decode().catch(() => {});
    await new Promise(requestAnimationFrame);
    const boxes = [body, ...body.querySelectorAll("pre, table, .site-formula, .site-output")];
    const size = parseFloat(getComputedStyle(body).fontSize);
    const width = image && Math.min(image.clientWidth, image.clientHeight * image.naturalWidth / image.naturalHeight);
    const wrong = [
      body.scrollHeight > body.clientHeight + 1 && "too tall",
      boxes.some(box => box.scrollWidth > box.clientWidth + 1) && "too wide",
      size < 20 && `text of ${size} pixels`,
      width < 600 && `a picture of ${width} pixels`,
    ].filter(Boolean);
    if (wrong.length) faults.push(`${location.hash}: ${wrong.join(", ")}`);
  }
  return faults;
}
