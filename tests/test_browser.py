"""A lesson in Chromium, under JupyterLab and under Voila, used as a reader would use it."""

import hashlib
import shutil

import pytest
import servers
from playwright.sync_api import expect, sync_playwright

from tools._lessons import ROOT, read

LESSON = ROOT / "notebooks" / "02_coverage.ipynb"
NAMES = ("chromium", "chromium-browser", "google-chrome")
CHROMIUM = next(filter(None, map(shutil.which, NAMES)), None)
PATIENCE = 120_000  # milliseconds

pytestmark = [
    pytest.mark.browser,
    pytest.mark.skipif(not CHROMIUM, reason="no Chromium on the PATH: install it to run these"),
]


@pytest.fixture
def page():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM)
        page = browser.new_page(viewport={"width": 1280, "height": 720})
        page.set_default_timeout(PATIENCE)
        expect.set_options(timeout=PATIENCE)
        # A lecture room may have no internet.
        page.route(lambda url: f"//{servers.HOST}:" not in url, lambda route: route.abort())
        yield page
        browser.close()


@pytest.fixture
def folder(tmp_path):
    """A copy of the lesson, since JupyterLab saves what it runs."""
    (tmp_path / "lessons").mkdir()
    shutil.copy(LESSON, tmp_path / "lessons")
    return tmp_path / "lessons"


def saved_alt_texts():
    outputs = [output for cell in read(LESSON).cells for output in cell.get("outputs", [])]
    return [o.metadata["image/png"]["alt"] for o in outputs if "image/png" in o.get("data", {})]


def check_formulas(page):
    expect(page.locator(".jp-RenderedMarkdown mjx-container").first).to_be_attached()
    expect(page.locator("mjx-merror")).to_have_count(0)


def settled_picture(explorer):
    """A digest of the pixels on the screen, once no more runs are on their way."""
    expect(explorer.locator(".pl-busy")).to_have_count(0)
    pixels = explorer.locator("img").evaluate(
        """async image => {
            await image.decode();
            const canvas = document.createElement("canvas");
            canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
            return canvas.toDataURL();
        }"""
    )
    return hashlib.sha256(pixels.encode()).hexdigest()


def check_slider(page):
    explorer = page.locator(".pl-explorer", has=page.locator("[role=slider]")).first
    explorer.scroll_into_view_if_needed()
    image, handle = explorer.locator("img"), explorer.get_by_role("slider").first
    page.wait_for_function("(image) => image.alt", arg=image.element_handle())
    assert image.get_attribute("alt") in saved_alt_texts()
    before, address = settled_picture(explorer), image.get_attribute("src")

    at_the_end = handle.get_attribute("aria-valuenow") == handle.get_attribute("aria-valuemax")
    track = explorer.locator(".noUi-base").first.bounding_box()
    handle.hover()
    page.mouse.down()
    page.mouse.move(track["x"] + (0 if at_the_end else track["width"]), track["y"], steps=30)
    page.mouse.up()

    expect(image).not_to_have_attribute("src", address)
    assert settled_picture(explorer) != before
    expect(image).to_have_count(1)
    expect(page.locator(".pl-error")).to_have_count(0)


def test_in_voila(page, tmp_path):
    with servers.probing_lab(tmp_path) as address:
        page.goto(f"{address}/lesson/2")
        check_formulas(page)
        check_slider(page)


def test_in_jupyterlab(page, folder, tmp_path):
    with servers.jupyterlab(folder, tmp_path) as server:
        page.goto(f"{server.address}/lab/tree/{LESSON.name}?token=test")
        check_formulas(page)
        # As in a fresh clone: untrusted, and with no cell run.
        for alt in saved_alt_texts():
            picture = page.get_by_alt_text(alt, exact=True).first
            picture.evaluate("image => image.decode()")
        expect(page.locator(".pl-explorer")).to_have_count(0)

        notebook = "window.jupyterapp.shell.currentWidget"
        page.wait_for_function(f"{notebook}.sessionContext.session?.kernel?.status === 'idle'")
        assert page.evaluate("window.jupyterapp.commands.execute('notebook:run-all-cells')")
        check_slider(page)
