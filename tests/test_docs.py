"""The examples in the docs do what they show."""

import doctest
import re
from pathlib import Path

import matplotlib

import probing_lab as pl

ROOT = Path(__file__).parent.parent
matplotlib.use("agg")


def test_the_examples_on_the_package_page():
    failed, tried = doctest.testfile(str(ROOT / "docs/package.md"), False, encoding="utf-8")
    assert tried and not failed


def test_the_package_page_names_everything_public():
    page = (ROOT / "docs/package.md").read_text(encoding="utf-8")
    missing = [name for name in pl.__all__ + pl.game.__all__ if not re.search(rf"\b{name}\b", page)]
    assert not missing


def test_the_readme_example():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    (example,) = re.findall(r"```python\n(.*?)```", readme, re.S)
    names = {}
    exec(example, names)
    assert names["result"].mean[-1] < pl.theory.winner_pair_upper(3)
