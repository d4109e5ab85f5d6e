"""Check, with `pip download`, that every pin has a wheel on each supported laptop."""

import argparse
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import parse_wheel_filename

PINS = Path(__file__).resolve().parent.parent / "requirements.txt"
PYTHONS = ("3.11", "3.12", "3.13", "3.14", "3.15")


@dataclass(frozen=True)
class Laptop:
    system: str
    machine: str
    tags: tuple[str, ...]
    pythons: tuple[str, ...] = PYTHONS


def _linux(machine: str) -> Laptop:
    # pip adds the older tags by itself only below manylinux2014.
    names = [*(f"manylinux_2_{glibc}" for glibc in range(28, 4, -1)), "manylinux2014"]
    return Laptop("Linux", machine, tuple(f"{name}_{machine}" for name in names))


# The oldest system of each kind, as in docs/installing.md. numba decides which Pythons.
LAPTOPS = {
    "linux-x86_64": _linux("x86_64"),
    "linux-aarch64": _linux("aarch64"),
    "macos-intel": Laptop("Darwin", "x86_64", ("macosx_11_0_x86_64",), PYTHONS[:3]),
    "macos-arm": Laptop("Darwin", "arm64", ("macosx_12_0_arm64",)),
    "windows-x64": Laptop("Windows", "AMD64", ("win_amd64",)),
    "windows-arm": Laptop("Windows", "ARM64", ("win_arm64",), PYTHONS[1:4]),
}


def pins_for(lines: Iterable[str], laptop: Laptop, python: str) -> list[str]:
    """The pins that apply there, without their markers, which pip would judge by this machine."""
    windows = laptop.system == "Windows"
    there = {
        "implementation_name": "cpython",
        "os_name": "nt" if windows else "posix",
        "platform_machine": laptop.machine,
        "platform_python_implementation": "CPython",
        "platform_system": laptop.system,
        "python_full_version": _release(python),
        "python_version": python,
        "sys_platform": "win32" if windows else laptop.system.lower(),
    }
    pins = map(Requirement, lines)
    return [f"{p.name}{p.specifier}" for p in pins if not p.marker or p.marker.evaluate(there)]


def _release(python: str) -> str:
    """The latest patch release, whichever that is: some packages refuse the early ones."""
    return f"{python}.99"


def missing(pins: list[str], laptop: Laptop, python: str, folder: str) -> list[str]:
    """Download the wheels into `folder`. Returns the pins that have none."""
    command = [sys.executable, "-m", "pip", "download", "--quiet", "--no-cache-dir", "--no-deps"]
    command += ["--only-binary=:all:", f"--python-version={_release(python)}", f"--dest={folder}"]
    command += [f"--platform={tag}" for tag in laptop.tags]
    lacking: list[str] = []
    # pip stops at the first pin that has no wheel.
    while rest := [pin for pin in pins if pin not in lacking]:
        pip = subprocess.run([*command, *rest], capture_output=True, text=True)
        if pip.returncode == 0:
            break
        pin = re.search(r"No matching distribution found for (\S+)", pip.stderr)
        if not pin or pin[1] not in rest or "Retrying" in pip.stderr:
            sys.exit(f"pip failed, and not for want of a wheel:\n{pip.stderr}")
        lacking.append(pin[1])
    return sorted(lacking)


def _for_any_platform(folder: str) -> set[str]:
    wheels = (parse_wheel_filename(path.name) for path in Path(folder).glob("*-any.whl"))
    return {f"{name}=={version}" for name, version, _, _ in wheels}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.wheels", description=__doc__)
    parser.add_argument("--laptop", action="append", choices=LAPTOPS, help="by default, all")
    parser.add_argument("--python", action="append", help="by default, all that are supported")
    chosen = parser.parse_args()
    lines, failed = PINS.read_text(encoding="utf-8").splitlines(), False
    for python in chosen.python or PYTHONS:
        with tempfile.TemporaryDirectory() as folder:
            for name in chosen.laptop or LAPTOPS:
                if not chosen.python and python not in LAPTOPS[name].pythons:
                    continue
                pins, done = pins_for(lines, LAPTOPS[name], python), _for_any_platform(folder)
                lacking = missing([p for p in pins if p not in done], LAPTOPS[name], python, folder)
                verdict = f"no wheel for {', '.join(lacking)}" if lacking else f"{len(pins)} wheels"
                print(f"Python {python}  {name:<15}{verdict}", flush=True)
                failed |= bool(lacking)
    sys.exit(failed)


if __name__ == "__main__":
    main()
