"""The package as a whole: its imports, its examples, its cache and its lists of dependencies."""

import ast
import doctest
import importlib
import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import probing_lab as pl

ROOT = Path(__file__).parent.parent
PACKAGE = ROOT / "probing_lab"
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
SOURCES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts): path.read_text(encoding="utf-8")
    for path in sorted(PACKAGE.rglob("*.py"))
}
# A layer may import only from the layers before it.
LAYERS = ["theory", "environments", "game", "policies", "simulation", "contests", "claims", "ui"]


def imports_of(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "write imports in full, so that this test can read them"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def run_python(code, cwd=ROOT, **environment):
    process = subprocess.run(
        [sys.executable, "-c", code],
        cwd=cwd,
        env={**os.environ, **environment},
        capture_output=True,
        text=True,
    )
    assert process.returncode == 0, process.stderr
    return process.stdout.strip()


@pytest.mark.parametrize("layer", LAYERS[:-1])
def test_imports_point_one_way(layer):
    above = [f"probing_lab.{name}." for name in LAYERS[LAYERS.index(layer) + 1 :]]
    inside = [name for name in SOURCES if name.startswith(f"probing_lab.{layer}.")]
    assert inside
    for module in inside:
        for name in imports_of(SOURCES[module]):
            assert not f"{name}.".startswith((*above, "ipywidgets.")), (module, name)


def test_the_simulator_loads_neither_widgets_nor_pyplot():
    loaded = run_python(
        "import sys, probing_lab; probing_lab.simulate; print(*sys.modules)"
    ).split()
    assert "probing_lab.simulation.runs" in loaded
    assert not {"ipywidgets", "matplotlib.pyplot"} & set(loaded)


def test_every_public_name_has_a_docstring():
    assert [name for name in pl.__all__ if not getattr(pl, name).__doc__] == []


@pytest.mark.parametrize("name", [name for name, text in SOURCES.items() if ">>> " in text])
def test_the_examples_in_docstrings(name):
    failed, attempted = doctest.testmod(importlib.import_module(name.removesuffix(".__init__")))
    assert failed == 0 and attempted > 0


def test_the_cache_follows_a_change_in_a_file_that_compiled_code_only_calls(tmp_path):
    shutil.copytree(PACKAGE, tmp_path / "probing_lab", ignore=shutil.ignore_patterns("__pycache__"))
    cache, noise = tmp_path / "cache", tmp_path / "probing_lab/environments/noise.py"

    def draw():
        code = "import probing_lab as pl; print(pl.Uniform(0, 1).sample(1)[0, 0])"
        return float(run_python(code, cwd=tmp_path, NUMBA_CACHE_DIR=str(cache)))

    assert draw() == pl.Uniform(0, 1).sample(1)[0, 0]
    assert list(cache.rglob("*.nbi")) and not list(noise.parent.rglob("*.nbi"))
    with noise.open("a", encoding="utf-8") as file:
        file.write("\n\n@either_way\ndef uniform(key, index):\n    return 0.25\n")
    assert draw() == 0.25
    assert len(list(cache.iterdir())) == 2


def test_the_package_imports_where_no_cache_can_be_written(tmp_path):
    (tmp_path / "file").touch()
    code = "import probing_lab as pl; print(pl.HiddenArm(3).n)"
    assert run_python(code, NUMBA_CACHE_DIR=str(tmp_path / "file" / "cache")) == "3"


def test_the_conda_environment_agrees_with_the_project():
    listed = yaml.safe_load((ROOT / "environment.yml").read_text(encoding="utf-8"))["dependencies"]
    python = f"python{PROJECT['requires-python']}"
    assert listed == [python, *PROJECT["dependencies"], "pip", {"pip": ["-e ."]}]


def test_every_dependency_is_pinned_within_its_range():
    text = (ROOT / "requirements.txt").read_text(encoding="utf-8")
    pins = {}
    for line in text.splitlines():
        # Nothing but a name, a version and a marker: no host, no option and no path.
        pin = re.fullmatch(r"([\w.-]+)==([\w.]+)( ; [^/@]+)?", line)
        assert pin, line
        pins.setdefault(canonicalize_name(pin[1]), []).append(pin[2])
    for_tests = PROJECT["optional-dependencies"]["test"]
    for wanted in map(Requirement, PROJECT["dependencies"] + for_tests):
        assert all(version in wanted.specifier for version in pins[canonicalize_name(wanted.name)])
