"""A draft's stamped text looks like the finished picture's, and leaves that as it was."""

import numpy as np

from probing_lab.ui._canvas import Canvas


def picture(canvas, hasty):
    with canvas.drawing() as ax:
        ax.plot([0, 1], [0, 1], label="gypsy Φ(T)")
        ax.set(xlabel="rounds T", ylabel="mean regret, jaggedly")
        for y, style in enumerate(
            [{}, {"color": "red"}, {"size": 20}, {"weight": "bold"}, {"alpha": 0.3}]
        ):
            ax.text(0.1, 0.3 + y / 8, "Équal words", **style)
        ax.text(0.6, 0.1, "aslant", rotation=30)
        ax.text(0.8, 0.3, "$x^2$")
        ax.text(0.95, 0.6, "cut off at the edge", clip_on=True)
        ax.figure.legend(loc="outside upper center")
    return canvas.render(hasty)


def test_a_draft_is_within_a_pixel_of_the_finished_picture_which_keeps_its_own():
    canvas = Canvas()
    picture(canvas, hasty=False)
    finished = picture(canvas, hasty=False)
    for _ in range(2):
        draft = picture(canvas, hasty=True)
        blurred = [np.asarray(image.reduce(6), dtype=int) for image in (draft, finished)]
        assert 0 < abs(blurred[0] - blurred[1]).max() < 48
    assert picture(canvas, hasty=False).tobytes() == finished.tobytes()
