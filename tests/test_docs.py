"""The examples in the docs do what they show."""

import doctest
import re
from pathlib import Path

import matplotlib
import pytest

import probing_lab as pl

ROOT = Path(__file__).parent.parent
matplotlib.use("agg")
PAGES = {path.name: path.read_text(encoding="utf-8") for path in sorted(ROOT.glob("docs/*.md"))}


@pytest.mark.parametrize("name", [name for name, text in PAGES.items() if ">>> " in text])
def test_the_examples_on_a_page(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    failed, tried = doctest.testfile(str(ROOT / "docs" / name), False, encoding="utf-8")
    assert tried and not failed


def test_the_package_page_names_everything_public():
    page = PAGES["package.md"]
    missing = [name for name in pl.__all__ + pl.game.__all__ if not re.search(rf"\b{name}\b", page)]
    assert not missing


def test_the_readme_example():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    (example,) = re.findall(r"```python\n(.*?)```", readme, re.S)
    names = {}
    exec(example, names)
    assert names["result"].mean[-1] < pl.theory.winner_pair_upper(3)
