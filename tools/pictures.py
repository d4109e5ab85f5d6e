"""Write every picture saved in a notebook to a folder, and print its caption."""

import argparse
import base64
import html
import re
from pathlib import Path

from ._lessons import read


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.pictures", description=__doc__)
    parser.add_argument("notebook", type=Path)
    parser.add_argument("folder", type=Path)
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    outputs = [out for cell in read(arguments.notebook).cells for out in cell.get("outputs", [])]
    pictures = [output.data for output in outputs if "image/png" in output.get("data", {})]
    for number, data in enumerate(pictures, start=1):
        path = arguments.folder / f"{arguments.notebook.stem}_{number:02}.png"
        path.write_bytes(base64.b64decode(data["image/png"]))
        caption = html.unescape(re.sub(r"(<[^>]*>)+", "  ", data.get("text/html", "")))
        print(path, caption.strip())


if __name__ == "__main__":
    main()
