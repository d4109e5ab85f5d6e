// Press a key on a slider, and time the pictures that follow: each once it is decoded and painted.
(handle, { key, settle }) => new Promise((resolve, reject) => {
  const picture = () => document.querySelector("main img");
  const isBusy = () => Boolean(document.querySelector(".pl-busy"));
  const paints = [];
  let address = picture().src;

  const paint = async image => {
    // A picture that is replaced before it is decoded was never seen.
    if (await image.decode().then(() => false, () => true)) return null;
    await new Promise(requestAnimationFrame);
    return performance.now() - began;
  };
  const watcher = new MutationObserver(async () => {
    if (picture() && picture().src !== address) {
      address = picture().src;
      paints.push(paint(picture()));
    }
    if (!paints.length || (settle && isBusy())) return;
    const times = (await Promise.all(paints)).filter(time => time !== null);
    if (!times.length || (settle && isBusy())) return;
    watcher.disconnect();
    resolve({ began, first: times[0], last: times.at(-1) });
  });
  watcher.observe(document.body, { subtree: true, childList: true, attributeFilter: ["src"] });
  setTimeout(() => reject(new Error(`no picture within a minute of ${key}`)), 60000);

  const began = performance.now();
  handle.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true, cancelable: true }));
})
