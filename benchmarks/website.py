"""Build the website with `export --live`, measure it in a browser, and print a Markdown table."""

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote, urlsplit

from benchmarks.serving import Row, spread
from tests.helpers import servers

TIME_THE_MOVES = """async () => {
  const times = [], rest = () => new Promise(resolve => setTimeout(resolve, 100));
  for (const slider of document.querySelectorAll("[type=range]")) {
    const figure = slider.closest("figure"), image = figure.querySelector("img");
    figure.querySelector(".pl-reset").click();
    figure.scrollIntoView();
    await rest();
    if (slider.disabled) continue;
    const before = image.src, began = performance.now();
    slider.value = 2 * slider.value < slider.max ? slider.max : 0;
    slider.dispatchEvent(new Event("input"));
    await new Promise(done => new MutationObserver(() => image.src === before || done())
      .observe(image, { attributes: true }));
    await image.decode();
    await new Promise(requestAnimationFrame);
    times.push(performance.now() - began);
  }
  return times;
}"""


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.website", description=__doc__)
    parser.add_argument("site", nargs="?", type=Path, help="build here, or go on with a build")
    with tempfile.TemporaryDirectory() as scratch:
        site = (parser.parse_args().site or Path(scratch)).absolute()
        rows = [*building(site), *reading(site)]
    print("\n| Measurement | Result | Target |\n|---|---|---|")
    for row in rows:
        print(f"| {row.what} | {row.measured} | {row.target}{'' if row.met else ': **missed**'} |")
    sys.exit(0 if all(row.met for row in rows) else 1)


def building(site: Path) -> Iterator[Row]:
    def seconds() -> float:
        began = time.monotonic()
        subprocess.run([*servers.COMMAND, "export", site, "--live"], check=True)
        return time.monotonic() - began

    minutes, pictures = seconds() / 60, len(list(site.glob("frames/*/*.webp")))
    yield Row(f"Building {pictures:,} pictures", f"{minutes:.0f} min", "≤ 30 min", minutes <= 30)
    yield Row("Building again, with nothing changed", f"{seconds():.0f} s")
    size = sum(path.stat().st_size for path in site.rglob("*") if path.is_file()) / 1e6
    yield Row("The whole site", f"{size:.0f} MB", "≤ 150 MB", size <= 150)


def reading(site: Path) -> Iterator[Row]:
    weights, times, asked = [], [], []
    with servers.chromium() as browser, servers.new_page(browser) as page:
        page.on("request", lambda request: asked.append(urlsplit(request.url)))
        for path in sorted(site.glob("*.html")):
            asked.clear()
            page.goto(path.as_uri(), wait_until="networkidle")
            files = {Path(unquote(url.path)) for url in asked if url.scheme == "file"}
            weights.append(sum(file.stat().st_size for file in files) / 1e6)
            if not path.name.endswith(".slides.html"):
                times += page.evaluate(TIME_THE_MOVES)
    yield Row("The heaviest page", f"{max(weights):.2f} MB", "< 2 MB", max(weights) < 2)
    is_quick = statistics.median(times) <= 50
    yield Row(f"A move, on {len(times)} sliders", spread(times), "median ≤ 50 ms", is_quick)


if __name__ == "__main__":
    main()
