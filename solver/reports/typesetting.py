"""Typeset PDFs with Typst, in the fonts that are installed with Bellroute.

Users' text reaches a template only as JSON data, so it can never be read as markup.
"""

import io
import json
from collections.abc import Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import typst
from pypdf import PdfWriter

TEMPLATES = Path(__file__).with_name("templates")
LATIN_FONTS = Path(str(files("font_source_sans_pro")), "files")
CJK_FONTS = Path(str(files("noto_cjk_sans_otc")))
PARTS_AT_ONCE = 2
"""How many parts of a long document are typeset at the same time."""


@cache
def _load_fonts() -> typst.Fonts:
    """Load the bundled fonts, once. The machine's fonts follow, for scripts that these lack."""
    return typst.Fonts(font_paths=[LATIN_FONTS, CJK_FONTS])


def typeset(template: str, data: dict[str, Any], *, tagged: bool = True) -> bytes:
    """Fill the named template, such as "board", with `data`, and return the PDF.

    `tagged` adds the PDF tags that let a screen reader follow the document.
    """
    return typst.compile(
        TEMPLATES / f"{template}.typ",
        root=TEMPLATES,
        font_paths=_load_fonts(),
        sys_inputs={"data": json.dumps(data)},
        pdf_tags=tagged,
    )


def typeset_in_parts(template: str, parts: Iterable[dict[str, Any]], title: str) -> bytes:
    """Fill the named template once for each of `parts`, and join the results into one PDF.

    Working in parts lets a large district's documents report progress and fit in memory.
    """
    _load_fonts()  # Load them before the threads start, so that they are loaded only once.
    writer = PdfWriter()
    pending: list[Future[bytes]] = []
    with ThreadPoolExecutor(PARTS_AT_ONCE) as pool:
        for part in parts:
            pending.append(pool.submit(typeset, template, part, tagged=False))
            if len(pending) > PARTS_AT_ONCE:
                writer.append(io.BytesIO(pending.pop(0).result()))
        for future in pending:
            writer.append(io.BytesIO(future.result()))
    writer.add_metadata({"/Title": title})
    buffer = io.BytesIO()
    writer.write(buffer)
    return buffer.getvalue()
