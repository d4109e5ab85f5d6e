"""Markdown with its formulas as MathML, which a browser sets by itself, and a font for them.

Voila's MathJax comes with 4 MB of scripts, and shows nothing without JavaScript.
"""

import functools
import io
import re
from collections.abc import Iterable
from html import unescape
from importlib import metadata
from pathlib import Path

from math_core import LatexToMathML
from nbconvert.filters.markdown_mistune import (
    IPythonRenderer,
    MarkdownWithMath,
    markdown2html_mistune,
)
from nbformat import NotebookNode

FONT = "maths.woff"
# A formula that can't be read is shown as it was typed, marked as an error.
_CONVERTER = LatexToMathML(allow_unreliable_rendering=True, continue_on_error=True)
_HEADING = r'<h\d id="[^"]*"'
_FORMULA = r"<math\b(?:(?!</math>).)*</math>"
# A browser takes a letter from the mathematical italics, and draws a root sign that no text has.
_ALWAYS = (*range(0x20, 0x7F), *range(0x1D434, 0x1D468), *range(0x1D6E2, 0x1D71C), *map(ord, "ℎ√"))


class _Renderer(IPythonRenderer):
    def block_math(self, body: str) -> str:
        return f'<span class="site-formula">{_mathml(body, is_display=True)}</span>'

    def inline_math(self, body: str) -> str:
        return _mathml(body, is_display=False)


def _mathml(latex: str, is_display: bool) -> str:
    formula = _CONVERTER.convert_with_local_state(latex, displaystyle=is_display)
    # Chromium enlarges a bracket that carries a script only if it has a row to itself.
    bracket = r"(<msu(?:b|p|bsup)>)(<mo [^>]*minsize[^>]*>.</mo>)"
    formula = re.sub(bracket, r"\1<mrow>\2</mrow>", formula)
    # It also loses an end of a long brace, so the style sheet draws that.
    formula = formula.replace("<mo>⏟", '<mo class="site-brace">⏟')
    # Without a strut, the root of a short letter hangs far below the line.
    return formula.replace("<msqrt>", '<msqrt><mspace height="0.76em"></mspace>')


@functools.lru_cache(2000)
def markdown(source: str) -> str:
    html = MarkdownWithMath(renderer=_Renderer(escape=False)).render(source)
    if re.search(r"^#+ .*\$", source, re.MULTILINE):
        # A heading's address is made from its formula as typed, wherever the lesson is shown.
        addresses = iter(re.findall(_HEADING, markdown2html_mistune(source)))
        html = re.sub(_HEADING, lambda _: next(addresses), html)
    # A line may break beside a formula, and must not start with its full stop.
    glued = rf"\(?{_FORMULA}[-.,;:?!)’]*"
    return re.sub(glued, _unbroken, html, flags=re.DOTALL)


def _unbroken(found: re.Match[str]) -> str:
    is_bare = found[0].startswith("<") and found[0].endswith(">")
    return found[0] if is_bare else f'<span class="site-unbroken">{found[0]}</span>'


def whole_font() -> Path:
    found = metadata.distribution("ziamath").locate_file("ziamath/fonts/STIXTwoMath-Regular.ttf")
    return Path(str(found))


def font(notebooks: Iterable[list[NotebookNode]]) -> bytes:
    """STIX Two Math, cut down from 1.5 MB to what the formulas in these cells need."""
    prose = (cell.source for cells in notebooks for cell in cells if cell.cell_type == "markdown")
    formulas = re.findall(_FORMULA, "".join(map(markdown, prose)), re.DOTALL)
    return _subset(frozenset(map(ord, unescape("".join(formulas)))).union(_ALWAYS))


@functools.lru_cache(1)
def _subset(characters: frozenset[int]) -> bytes:
    from fontTools import subset
    from fontTools.ttLib import TTFont

    face, woff = TTFont(whole_font(), recalcTimestamp=False), io.BytesIO()
    # The names hold the font's licence, which must travel with it.
    options = subset.Options(
        name_IDs=["*"], layout_features=["ss04", "ssty", "dtls", "flac", "kern"]
    )
    cutter = subset.Subsetter(options)
    cutter.populate(unicodes=characters)
    cutter.subset(face)
    face.flavor = "woff"
    face.save(woff)
    return woff.getvalue()
