"""frames.js, on a small course that has every kind of control and some awkward text."""

import pytest
from playwright.sync_api import expect

from probing_lab.course.website.build import build
from tests.helpers import websites
from tests.helpers.browsers import NEEDS_CHROMIUM, location
from tests.helpers.websites import readings, settled

pytestmark = NEEDS_CHROMIUM

ODD = "</script><b>1 & $2$</b>"
SAY = "def say(ax, **values):\n    return ' '.join(map(str, values.values()))"
FIGURES = {
    "follow": 'n=ui.n(6, 3, 6), k=ui.k(5), scenes={"Few": {"n": 4, "k": 2}}',
    "play": 't=ui.play("round t", 2, 1, 5, seconds=0.01), seed=ui.seed()',
    "moves": 'moves=ui.moves("pick two", n=3, k=2, start=[(0, 1)])',
    "odd": f"c=ui.choice({ODD!r}, ['a', {ODD!r}], buttons=False), on=ui.checkbox('on'), "
    f"scenes={{{ODD!r}: {{}}}}",
    # The scene's seed is off the grid.
    "off": 'n=ui.n(3, 3, 4), on=ui.checkbox("on"), seed=ui.seed(), scenes={"Far": {"seed": 9}}',
    "runs": 'n=ui.n(3), runs=ui.runs(20), scenes={"Late": {"n": 5}, "Soon": {"n": 4}}',
}
ENDING = "Press **Soon**.\n\n## Afterwards\n\nNow press **Late**.\n\n## Last\n\nThe end."


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("controls")
    cells = [
        f'ui.explore(say, {text}, alt="{name}", size=(6, 1))' for name, text in FIGURES.items()
    ]
    websites.lesson(folder / "source" / "01_one.ipynb", SAY, *cells, ending=ENDING)
    build(folder / "source", folder / "site", None)
    return folder / "site"


@pytest.fixture
def find(site, page):
    errors = []
    page.on("pageerror", lambda error: errors.append(error))
    page.goto((site / "01_one.html").as_uri())
    yield lambda name: page.locator("figure", has=page.get_by_alt_text(name, exact=True))
    assert not errors


def says(figure, sentence):
    expect(figure.locator(".pl-sentence")).to_have_text(sentence)


def press(figure, name):
    figure.get_by_role("button", name=name).click()


def test_k_gives_way_to_n_and_comes_back(find):
    figure = find("follow")
    figure.get_by_label("arms n").press("Home")
    says(figure, "3 2")
    expect(figure.get_by_label("probes k")).to_be_disabled()
    figure.get_by_label("arms n").press("End")
    says(figure, "6 5")
    press(figure, "Few")
    says(figure, "4 2")
    expect(figure.get_by_role("button", name="Few", pressed=True)).to_be_visible()
    figure.get_by_label("probes k").press("ArrowRight")
    says(figure, "4 3")
    assert readings(figure) == ["4", "3"]
    expect(figure.get_by_role("button", pressed=True)).to_have_count(0)


def test_play_shows_every_step_stops_at_the_end_and_starts_again(find):
    figure = find("play")
    watch = """f => new MutationObserver(() => seen.push(f.textContent))
        .observe(f, {childList: (window.seen = [])})"""
    figure.locator(".pl-sentence").evaluate(watch)
    for expected in "345", "34512345":
        press(figure, "Play")
        figure.page.wait_for_function("count => seen.length >= count", arg=len(expected))
        expect(figure.get_by_role("button", name="Play")).to_be_visible()
        assert figure.page.evaluate("seen") == [f"{t} 0" for t in expected]
    press(figure, "Next")
    press(figure, "Back")
    press(figure, "New seed")
    says(figure, "4 1")


def test_a_game_by_hand_says_where_its_pictures_end(find):
    figure = find("moves")
    for arm in 2, 0:
        press(figure, f"arm {arm}")
    says(figure, "((0, 1), (2, 0))")
    expect(figure.locator(".pl-limit")).to_contain_text("only one move further")
    open_arms = figure.locator("[data-arm]:enabled")
    expect(open_arms).to_have_count(0)
    press(figure, "Undo")
    says(figure, "((0, 1),)")
    expect(open_arms).to_have_count(3)
    press(figure, "Start again")
    says(figure, "()")
    expect(open_arms).to_have_text(["0"])
    press(figure, "arm 0")
    expect(open_arms).to_have_text(["0", "1"])


def test_a_control_that_cannot_move_says_why_and_stays_put(find):
    figure = find("runs")
    runs = figure.get_by_label("runs", exact=True).and_(figure.locator("input"))
    expect(figure.locator(".pl-limit")).to_be_empty()
    figure.get_by_label("arms n").press("End")
    expect(runs).to_be_disabled()
    expect(runs).to_have_value(runs.get_attribute("max"))
    expect(figure.locator(".pl-limit")).to_have_text("To change the runs, Reset first.")
    press(figure, "Reset")
    expect(runs).to_be_enabled()


def test_a_scenes_name_in_the_text_leads_to_it(find, page):
    page.get_by_role("link", name="Late").click()
    says(find("runs"), "5 20")
    assert page.locator(":target img").get_attribute("alt") == "runs"


def test_on_the_slides_a_scene_waits_for_the_section_that_names_it(site, page):
    figure = "a-figure-figure.6"
    page.goto(f"{(site / '01_one.slides.html').as_uri()}#{figure}")
    order = [figure, f"{figure}/2", "afterwards", f"{figure}/1", "last"]

    def after(key):
        page.keyboard.press(key)
        return location(page).partition("#")[2]

    assert [after("PageDown") for _ in order[1:]] == order[1:]
    assert [after("PageUp") for _ in order[1:]] == order[-2::-1]
    # Pressed early, by hand, it skips nothing.
    press(page.locator(".slide-now"), "Late")
    assert after("PageDown") == order[1]


def test_the_space_bar_pauses_before_it_steps(site, page):
    page.clock.install()
    page.goto(f"{(site / '01_one.slides.html').as_uri()}#a-figure-figure.2")
    page.clock.pause_at("2100-01-01")
    press(page.locator(".slide-now"), "Play")
    page.keyboard.press("Space")
    expect(page.locator(".slide-now [data-play]")).to_have_text("Play")
    page.keyboard.press("Space")
    assert location(page).endswith("#a-figure-figure.3")


def test_text_stays_text(find):
    figure = find("odd")
    figure.get_by_label(ODD).select_option(label=ODD)
    figure.get_by_label("on", exact=True).check()
    says(figure, f"{ODD} True")
    press(figure, ODD)
    says(figure, "a False")


def test_off_the_grid_the_controls_follow_the_picture(find):
    figure = find("off")
    press(figure, "Far")
    figure.get_by_label("arms n").press("End")
    figure.get_by_label("on", exact=True).check()
    settled(figure)
    n, on, seed = readings(figure)
    says(figure, f"{n} True {seed}")
    assert on == "yes" and (n, seed) != ("4", "9")
    expect(figure.locator(".pl-told")).to_contain_text("The nearest picture that was drawn has")


def test_a_picture_that_is_late_or_lost_is_never_passed_off(site, page):
    with websites.hosted(site) as address:
        page.goto(f"{address}/01_one.html")
        held = []
        page.route("**/*.webp", lambda route: held.append(route))
        figure = page.locator("figure").first
        figure.get_by_label("arms n").press("Home")
        expect(figure.locator("img")).to_have_css("opacity", "0.15")
        # The first move's picture comes after the second's, and must not replace it.
        press(figure, "Reset")
        says(figure, "6 5")
        start = settled(figure)
        while held:
            held.pop().continue_()
        page.wait_for_load_state("networkidle")
        assert settled(figure) == start

        page.unroute_all(behavior="ignoreErrors")
        page.route("**/*.webp", lambda route: route.abort())
        figure.get_by_label("probes k").press("Home")
        expect(figure.locator(".pl-sentence")).to_contain_text("did not load")
        expect(figure.locator("img")).to_be_hidden()
        page.unroute_all()
        press(figure, "Reset")
        figure.get_by_label("probes k").press("Home")
        says(figure, "6 2")
        expect(figure.locator("img")).to_be_visible()
