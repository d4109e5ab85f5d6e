"""Controls offer round, legal values."""

import threading

import pytest

from probing_lab import ui


def explore(**controls):
    return ui.explore(lambda ax, **values: repr(values), alt="Empty axes.", **controls)


@pytest.mark.parametrize(
    ("control", "options"),
    [
        (ui.n(3, high=6), [3, 4, 5, 6]),
        (ui.n(16, powers=True), [4, 8, 16, 32, 64, 128, 256, 512]),
        (ui.T(40, low=1, high=100), [1, 2, 3, 5, 7, 10, 15, 20, 30, 40, 50, 70, 100]),
        (ui.rho(low=0), [i / 20 for i in range(21)]),
        (ui.runs(10, high=50), [2, 5, 10, 20, 50]),
        (ui.slider("gap", 0.1, 0.0, 0.25, step=0.1), [0, 0.1, 0.2, 0.25]),
        (ui.slider("p", 0.5, 0.0, 1.0), [i / 50 for i in range(51)]),
        (ui.log_slider("η", 0.1, 0.05, 0.2), [0.05, 0.07, 0.1, 0.15, 0.2]),
    ],
)
def test_options(control, options):
    assert control.options == options


@pytest.mark.parametrize(("up_to_n", "largest"), [(False, 2), (True, 3)])
def test_k_follows_n_down_and_comes_back(up_to_n, largest):
    explorer = explore(k=ui.k(8, up_to_n=up_to_n), n=ui.n(10))
    assert explorer.set(n=3).wait().sentence == repr({"n": 3, "k": largest})
    assert explorer.set(n=20).values == {"k": 8, "n": 20}
    assert explorer.set(k=40, n=41).values == {"k": 40, "n": 41}


def test_k_follows_a_constant_n():
    with pytest.raises(ValueError, match="probes k can't be 5: choose from 2, 3, 4"):
        explore(n=5, k=ui.k()).set(k=5)


def test_a_choice_is_set_by_name_and_gives_its_value():
    explorer = explore(arms=ui.choice("arms", {"equal": [1, 1], "apart": [0, 1]}))
    assert explorer.set(arms="apart").values == {"arms": [0, 1]}


@pytest.mark.parametrize(
    ("control", "value"),
    [(ui.n(), 4), (ui.checkbox("bound"), True), (ui.choice("channel", ["a", "b"]), "b")],
)
def test_a_widget_redraws_its_one_explorer(control, value):
    explorer = explore(x=control)
    control.set(value)
    assert explorer.wait().sentence == repr({"x": value})
    with pytest.raises(ValueError, match="x belongs to another explorer"):
        explore(x=control)


def test_the_seed_button_counts():
    seed = ui.seed(4)
    explorer = explore(seed=seed)
    seed.widget.click()
    assert explorer.wait().sentence == "{'seed': 5}"


def test_play_starts_again_from_the_end_and_shows_every_frame():
    frames, finished = [], threading.Event()
    player = ui.play("round t", 4, 1, "T", seconds=0)
    explorer = ui.explore(lambda ax, t, T: frames.append(t), t=player, T=4, alt="Empty axes.")
    player.button.observe(lambda change: change.new == "Play" and finished.set(), "description")
    player.button.click()
    assert finished.wait(60)
    explorer.wait()
    assert frames == [4, 1, 2, 3, 4]


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: ui.n(100), "arms n starts at 100, outside 3 to 64"),
        (lambda: explore(k=ui.k()), "k follows n: pass n="),
        (lambda: explore(n=ui.n(5, low=2), k=ui.k()), "probes k has no value"),
        (lambda: ui.log_slider("η", 1.0, 0, 2), "low must be positive"),
        (lambda: ui.axes("loglog"), "choose from 'linear', 'log T', 'log-log'"),
        (lambda: ui.figure(print, alt=" "), "alt must be a sentence"),
        (lambda: explore(n=ui.n()).set(m=3), "no control is called m"),
    ],
)
def test_bad_input_is_named(build, message):
    with pytest.raises(ValueError, match=message):
        build()
