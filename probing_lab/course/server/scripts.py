"""Voila's script in one piece. As it comes, it fetches some sixty others before it can start."""

import hashlib
import re
from pathlib import Path

from tornado.web import RequestHandler


def route(static_paths: list[str]) -> tuple:
    files = (Path(folder, "voila.js") for folder in static_paths)
    script = _whole(next(file for file in files if file.exists()))
    tag = f'"{hashlib.sha256(script).hexdigest()}"'
    return r"/voila/static/voila\.js", _Script, {"script": script, "tag": tag}


def _whole(main: Path) -> bytes:
    """Webpack fetches no chunk that has already run, and any that this misses as usual."""
    script = main.read_bytes()
    numbers = sorted(set(re.findall(rb"\.e\((\d+)\)", script)))
    chunks = (main.with_name(f"{number.decode()}.voila.js") for number in numbers)
    # Each in a function, since only some are in strict mode.
    return b"".join(b"(()=>{%b\n})();\n" % c.read_bytes() for c in chunks if c.exists()) + script


class _Script(RequestHandler):
    def initialize(self, script: bytes, tag: str) -> None:
        self.script, self.tag = script, tag

    def compute_etag(self) -> str:
        return self.tag

    def get(self) -> None:
        self.set_header("Content-Type", "text/javascript")
        self.set_header("Cache-Control", "no-cache")
        self.finish(self.script)

    head = get
