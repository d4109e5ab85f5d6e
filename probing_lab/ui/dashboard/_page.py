"""A dashboard's widgets: a toolbar, the picture and its report, and the controls beside them."""

import base64
import io
import uuid
from collections.abc import Iterable
from html import escape
from importlib.resources import files

import ipywidgets as widgets
from PIL import Image, PngImagePlugin

from .._picture import NO_MATHS
from .._view import _CSS, View
from ._address import is_served

_PAGE_CSS, _SCRIPT = (
    files(__package__).joinpath(name).read_text(encoding="utf-8")
    for name in ("page.css", "page.js")
)


class Page(View):
    """`page.js` acts on what the hidden widgets here hold, and ticks `narrow` on a phone."""

    def __init__(
        self,
        name: str,
        alt: str,
        about: Iterable[str],
        tools: Iterable[widgets.Widget],
        controls: Iterable[widgets.Widget],
    ) -> None:
        self.image = widgets.Image(format="png")
        self.status = widgets.HTML().add_class("pl-status")
        self.narrow = widgets.Checkbox().add_class("pl-narrow")
        paragraphs = "".join(f"<p>{escape(paragraph)}</p>" for paragraph in about)
        self.about = widgets.HTML(paragraphs).add_class("pl-about").add_class("pl-wide")
        self._notice = widgets.HTML().add_class("pl-notice")
        self._address, self._parcel = widgets.HTML(), widgets.HTML()
        # A style sheet's animation starts when its element is shown: the moment to run the script.
        head = widgets.HTML(
            f'<style>{_CSS}{_PAGE_CSS}</style><span class="pl-namer" data-alt="{escape(alt)}" '
            f'onanimationstart="{escape(_SCRIPT)}"></span>'
        ).add_class("pl-head")
        hidden = widgets.Box([self.narrow, self._address, self._parcel]).add_class("pl-hidden")
        parts = {
            "pl-tools": list(tools),
            "pl-plot": [self._notice, self.image],
            "pl-report": [self.status],
            "pl-controls": [*controls, self.about],
        }
        boxes = [widgets.Box(children).add_class(style) for style, children in parts.items()]
        self.widget = widgets.Box([widgets.Box(boxes).add_class("pl-board"), head, hidden])
        for style in ("pl-explorer", "pl-dashboard", f"pl-is-{name}", *["pl-served"] * is_served()):
            self.widget.add_class(style)

    def show_finished(self, picture: Image.Image, query: str) -> None:
        """Show a PNG that carries its own settings, since it may end up on a slide."""
        about, buffer = PngImagePlugin.PngInfo(), io.BytesIO()
        about.add_text("Description", f"?{query}")
        picture.save(buffer, "png", compress_level=1, pnginfo=about)
        with self.image.hold_sync():
            self.image.format, self.image.value = "png", buffer.getvalue()

    def notify(self, message: str) -> None:
        html = f'<div class="{NO_MATHS}" role="alert">{escape(message)}</div>'
        self._notice.value = html if message else ""

    def follow(self, query: str) -> None:
        """Put `query` in the address bar."""
        self._address.value = f'<span data-query="{escape(query)}"></span>'

    def send(self, file: str, content: bytes) -> None:
        """Have the browser save a file."""
        self._parcel.value = (
            f'<span data-file="{escape(file)}" data-parcel="{uuid.uuid4()}" '
            f'data-content="{base64.b64encode(content).decode()}"></span>'
        )
