// Works a figure's controls with pictures that were drawn ahead. A frame's place is the number of
// each control's value. The controls always show the place of one frame, and the picture is its own.

// Which frames a control can reach from where.
class Atlas {
  constructor({ controls, places }) {
    Object.assign(this, { controls, places });
    // For each control, the sets of frames that differ only in it and in those that follow it.
    this.lines = controls.map(({ followers }, c) => {
      const lines = new Map();
      places.forEach((place, frame) => {
        const rest = String(place.filter((_, i) => i !== c && !followers.includes(i)));
        lines.has(rest) ? lines.get(rest).push(frame) : lines.set(rest, [frame]);
      });
      return [...lines.values()].filter((line) => this.values(line, c).length > 1);
    });
  }

  values(line, c) {
    return [...new Set(line.map((frame) => this.places[frame][c]))].sort((a, b) => a - b);
  }

  nearest(frames, place) {
    const far = (frame) => this.controls.reduce((sum, { kind, values, minor }, c) => {
      const steps = Math.abs(this.places[frame][c] - place[c]);
      const share = ["slider", "play"].includes(kind) ? steps / values.length : Math.min(steps, 1);
      return sum + share * (minor || kind === "play" ? 0.1 : 1);
    }, 0);
    return frames.map((frame) => [far(frame), frame]).reduce((a, b) => (b[0] < a[0] ? b : a))[1];
  }

  // The control's line through this frame or, off the grid, the nearest that it has.
  line(frame, c) {
    const place = this.places[frame];
    const own = this.lines[c].find((line) => line.includes(frame));
    if (own || this.controls[c].minor || this.controls[c].kind === "moves") return own ?? [frame];
    const isLed = (other) => this.controls.every(({ followers }, i) => !followers.includes(c) || this.places[other][i] === place[i]);
    const others = this.lines[c].flat().filter(isLed);
    if (!others.length) return [frame];
    const near = this.nearest(others, place);
    return [frame, ...this.lines[c].find((line) => line.includes(near))];
  }
}

class Figure {
  constructor(root) {
    this.root = root;
    this.data = JSON.parse(root.querySelector("script").textContent);
    this.atlas = new Atlas(this.data);
    this.scenes = [...root.querySelectorAll(".pl-scene-row button")];
    this.pictures = new Map();
    this.stop = () => {};
    this.controls = [...root.querySelectorAll(".pl-control")].map((element, c) => {
      const control = this.data.controls[c];
      return KINDS[control.kind](element, { ...control, figure: this, move: (value) => this.move(c, value) });
    });
    for (const button of this.scenes) button.onclick = () => this.jump(Number(button.dataset.frame), button);
    this.part("reset").onclick = () => this.jump(0);
    // Not sooner, so that a page stays light for a reader who moves nothing.
    for (const kind of ["pointerenter", "focusin"]) root.addEventListener(kind, () => this.fetchNeighbours());
    for (const part of root.querySelectorAll("[hidden]")) part.hidden = false;
    this.pictures.set(0, Promise.resolve(root.querySelector("img").src));
    this.jump(0);
  }

  part(name) {
    return this.root.querySelector(`.pl-${name}`);
  }

  jump(frame, scene) {
    this.stop();
    // The wish outlives a squeeze: k = 8 comes back when n grows again.
    this.wish = [...this.data.places[frame]];
    this.show(frame, "", scene);
  }

  move(c, value) {
    const { controls, places } = this.data, before = places[this.frame];
    const candidates = this.atlas.line(this.frame, c).filter((frame) => places[frame][c] === value);
    if (!candidates.length || value === before[c]) return this.show(this.frame, "");
    this.wish[c] = value;
    const frame = this.atlas.nearest(candidates, this.wish);
    const moved = controls.flatMap(({ label, texts }, i) => {
      if (i === c || controls[c].followers.includes(i) || places[frame][i] === before[i]) return [];
      this.wish[i] = places[frame][i];
      return `${label}: ${texts[places[frame][i]]}`;
    });
    return this.show(frame, moved.length ? `The nearest picture that was drawn has ${moved.join(", ")}.` : "");
  }

  fetch(frame) {
    if (!this.pictures.has(frame)) {
      const image = Object.assign(new Image(), { src: `${this.data.folder}/${frame}.webp` });
      this.pictures.set(frame, new Promise((resolve) => {
        image.onload = () => resolve(image.src);
        image.onerror = () => resolve(this.pictures.delete(frame) && null);
      }));
    }
    return this.pictures.get(frame);
  }

  fetchNeighbours() {
    const { places } = this.data, here = places[this.frame];
    here.forEach((value, c) => {
      const line = this.atlas.line(this.frame, c), values = this.atlas.values(line, c);
      for (const next of [-1, 1].map((by) => values[values.indexOf(value) + by])) {
        if (next !== undefined) this.fetch(this.atlas.nearest(line.filter((frame) => places[frame][c] === next), here));
      }
    });
  }

  async show(frame, told, scene) {
    const { controls, places, sentences, notes } = this.data, isFirst = this.frame === undefined;
    this.frame = frame;
    const offered = controls.map((_, c) => this.atlas.values(this.atlas.line(frame, c), c));
    this.controls.forEach((update, c) => update(places[frame][c], offered[c]));
    for (const button of this.scenes) button.setAttribute("aria-pressed", button === scene);
    this.root.setAttribute("aria-busy", true);
    const source = await this.fetch(frame);
    if (frame !== this.frame) return;

    // A shorter sentence must not pull the controls from under a finger.
    const caption = this.part("caption");
    if (!isFirst) caption.style.minHeight = `${caption.offsetHeight}px`;
    this.root.setAttribute("aria-busy", false);
    this.root.classList.toggle("pl-lost", !source);
    if (source) this.root.querySelector("img").src = source;
    else this.stop();
    this.part("sentence").textContent = source ? sentences[frame] : "This picture did not load. Check the connection, and move a control.";
    this.part("notes").textContent = source ? notes[frame] : "";
    this.part("settings").textContent = controls.map(({ label, texts }, c) => `${label}: ${texts[places[frame][c]]}`).join(" · ");
    this.part("limit").textContent = limit(controls, offered);
    this.part("told").textContent = told;
    if (!isFirst) this.fetchNeighbours();
  }
}

// Why a control is grey.
function limit(controls, offered) {
  const stuck = controls.filter(({ minor }, c) => minor && offered[c].length < 2).map(({ label }) => label);
  const isGame = controls.some(({ kind }) => kind === "moves");
  if (isGame) return "Without Python, the opening game goes only one move further. Reset returns to it.";
  return stuck.length ? `To change the ${stuck.join(" or the ")}, Reset first.` : "";
}

// Each kind of control listens to its element, and returns how to show a value among those offered.

function slider(element, { texts, move, figure }) {
  const input = element.querySelector("input");
  let stops;
  input.oninput = () => {
    figure.stop();
    move(stops[input.value]);
  };
  return (value, offered) => {
    // A slider that can't move keeps its place among all its values.
    stops = offered.length > 1 ? offered : [...texts.keys()];
    Object.assign(input, { max: Math.max(stops.length - 1, 1), value: stops.indexOf(value), disabled: offered.length < 2 });
    input.setAttribute("aria-valuetext", texts[value]);
    element.querySelector("b").textContent = texts[value];
  };
}

function play(element, control) {
  const { figure, move, seconds } = control, update = slider(element, control);
  const button = element.querySelector("[data-play]");
  let stops, at, playing;
  const pause = () => {
    playing = null;
    button.textContent = "Play";
    figure.part("sentence").removeAttribute("aria-live");
  };
  button.onclick = async () => {
    if (playing) return pause();
    figure.stop();
    figure.stop = pause;
    button.textContent = "Pause";
    // A screen reader can't keep up with the sentences.
    figure.part("sentence").setAttribute("aria-live", "off");
    // Fewer stops are further apart, and get a little longer each.
    const wait = () => new Promise((resolve) => setTimeout(resolve, 1000 * Math.max(seconds, Math.min(4 / stops.length, 0.8))));
    for (const turn = (playing = {}); playing === turn; ) {
      const waited = wait();
      await move(stops[(at + 1) % stops.length]);
      if (playing === turn && at === stops.length - 1) pause();
      await waited;
    }
  };
  for (const step of element.querySelectorAll("[data-by]")) {
    step.onclick = () => {
      figure.stop();
      move(stops[at + Number(step.dataset.by)]);
    };
  }
  return (value, offered) => {
    [stops, at] = [offered, offered.indexOf(value)];
    update(value, offered);
  };
}

function choice(element, { move }) {
  element.onchange = ({ target }) => move(Number(target.value));
  return (value, offered) => {
    element.querySelectorAll("input, option").forEach((option, i) => {
      Object.assign(option, { checked: i === value, selected: i === value, disabled: !offered.includes(i) });
    });
  };
}

function checkbox(element, { move }) {
  const box = element.querySelector("input");
  box.onchange = () => move(Number(box.checked));
  return (value) => (box.checked = value === 1);
}

function seed(element, { texts, move }) {
  const button = element.querySelector("button");
  return (value, offered) => {
    button.onclick = () => move(offered[(offered.indexOf(value) + 1) % offered.length]);
    Object.assign(button, { textContent: `New seed (now ${texts[value]})`, disabled: offered.length < 2 });
  };
}

function moves(element, { values, k, move }) {
  const arms = [...element.querySelectorAll("[data-arm]")];
  let played, drawn, picked;
  const find = (history) => drawn.find((i) => String(values[i]) === String(history));
  const isDrawn = (chosen) => drawn.some((i) => `${values[i].slice(0, played.length + 1)},`.startsWith(`${[...played, chosen]},`));
  const mark = (chosen) => {
    picked = chosen;
    arms.forEach((button, arm) => {
      button.setAttribute("aria-pressed", picked.includes(arm));
      button.disabled = !picked.includes(arm) && !isDrawn([...picked, arm]);
    });
    element.querySelector("b").textContent = `${picked.length} of ${k}`;
  };
  arms.forEach((button, arm) => {
    button.onclick = () => {
      mark(picked.includes(arm) ? picked.filter((other) => other !== arm) : [...picked, arm]);
      if (picked.length === k) move(find([...played, picked]));
    };
  });
  return (value, offered) => {
    [played, drawn] = [values[value], offered];
    mark([]);
    for (const button of element.querySelectorAll("[data-keep]")) {
      const earlier = find(played.slice(0, Number(button.dataset.keep)));
      Object.assign(button, { disabled: earlier === undefined, onclick: () => move(earlier) });
    }
  };
}

// In a lesson, a scene's name leads to its figure, which may be screens away.
function linkScenes() {
  const buttons = [...document.querySelectorAll("#rendered_cells .pl-scene-row button")];
  for (const bold of document.querySelectorAll("#rendered_cells strong")) {
    const named = buttons.filter((button) => button.textContent === bold.textContent);
    const button = named.findLast((each) => each.compareDocumentPosition(bold) & Node.DOCUMENT_POSITION_FOLLOWING);
    if (!button) continue;
    const link = Object.assign(document.createElement("a"), { href: `#${button.closest("figure").id}`, onclick: () => button.click() });
    link.append(...bold.childNodes);
    bold.append(link);
  }
}

const KINDS = { slider, play, radios: choice, select: choice, checkbox, seed, moves };

for (const root of document.querySelectorAll(".pl-frames:has(script)")) new Figure(root);
linkScenes();
