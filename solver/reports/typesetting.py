"""Typst, with fonts of its own. Users' text reaches it only as JSON, and never as markup."""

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


@cache
def _fonts() -> typst.Fonts:
    """The machine's own fonts come last, for scripts that these two lack."""
    return typst.Fonts(font_paths=[LATIN_FONTS, CJK_FONTS])


def typeset(template: str, data: dict[str, Any], *, tagged: bool = True) -> bytes:
    """Tags let a screen reader follow the document."""
    return typst.compile(
        TEMPLATES / f"{template}.typ",
        root=TEMPLATES,
        font_paths=_fonts(),
        sys_inputs={"data": json.dumps(data)},
        pdf_tags=tagged,
    )


def typeset_in_parts(template: str, parts: Iterable[dict[str, Any]], title: str) -> bytes:
    """One PDF from many short ones, so that a city's sheets can show progress and fit in memory."""
    _fonts()
    writer, waiting = PdfWriter(), list[Future[bytes]]()
    with ThreadPoolExecutor(PARTS_AT_ONCE) as pool:
        for part in parts:
            waiting.append(pool.submit(typeset, template, part, tagged=False))
            if len(waiting) > PARTS_AT_ONCE:
                writer.append(io.BytesIO(waiting.pop(0).result()))
        for last in waiting:
            writer.append(io.BytesIO(last.result()))
    writer.add_metadata({"/Title": title})
    writer.write(buffer := io.BytesIO())
    return buffer.getvalue()
