"""From bytes to text. What a file marks is believed; a guess is always announced."""

import codecs
import re

from solver.io.tables.table import Source
from solver.model.errors import InputError

MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
PUNCTUATION = "\u2018\u2019\u201c\u201d\u2013\u2014\u2026°\u00a0ºª€£"
WESTERN = "àáâãäåæçèéêëíîïñóôõöøùúûüßœ"
# Each code page with the letters that its users' names are likely to have, in order of preference.
LATIN_PAGES = {
    "cp1252": WESTERN,
    "mac_roman": WESTERN,
    "cp850": WESTERN,
    "cp1250": "áäąăćčďéęěíłľńňóôöőřśšşťţúüůűýźżž",
}
OTHER_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "gb18030", "big5", "cp932", "cp949"]
SAMPLE_BYTES = 200_000


def decode(source: Source, encoding: str | None) -> tuple[str, list[str]]:
    """The text, and a warning if its code page had to be guessed."""
    marked = next((name for mark, name in MARKS if source.data.startswith(mark)), None)
    known = marked or _unmarked_unicode(source.data) or encoding
    chosen = known or _likeliest_page(source.data[:SAMPLE_BYTES])
    try:
        text = source.data.decode(chosen, "strict" if known else "replace").rstrip("\x1a\0")
    except LookupError:
        raise InputError(f'There is no encoding "{encoding}". Try one such as cp1252.') from None
    except UnicodeError:
        raise InputError(f"{source.name}: it is not {chosen} text, or it is damaged.") from None
    if text.startswith("%PDF") or text.lstrip().startswith("<") or re.search(r"[\0-\x08]", text):
        raise InputError(
            f"{source.name}: it is not a table. Save it as CSV, as an Excel or ODS workbook, or as "
            "a GIS file of points."
        )
    # Letters, and no whole word, since that may be a student's name.
    letters = [] if known else list(dict.fromkeys(re.findall(r"[^\0-\x7f]", text)))
    if known or text.isascii():
        return text, []
    return text, [
        f"{source.name} does not say how its letters are coded, so it was read as {chosen}. If "
        f'it has no letters such as "{" ".join(letters[:6])}", save it as "CSV UTF-8".'
    ]


def _unmarked_unicode(data: bytes) -> str | None:
    start = data[:2000]
    for name, zeros, others in (
        ("utf-16-le", start[1::2], start[::2]),
        ("utf-16-be", start[::2], start[1::2]),
    ):
        if zeros.count(0) > len(zeros) / 2 > 4 * others.count(0):
            return name
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _likeliest_page(sample: bytes) -> str:
    """Detectors misjudge a table with a few accented names, so they get only other scripts."""
    as_unicode = sample.decode("utf-8", "replace")
    if sum(letter > "\x7f" for letter in as_unicode) > 3 * as_unicode.count("\ufffd"):
        return "utf-8"  # with a stray byte or two
    runs = re.findall(rb"[\x80-\xff]+", sample)
    if sum(len(run) for run in runs if len(run) > 2) > sum(map(len, runs)) / 2:
        import charset_normalizer

        words = b" ".join(re.findall(rb"[\x80-\xff][\x40-\xff]*", sample)[:2000])
        if best := charset_normalizer.from_bytes(words, cp_isolation=OTHER_PAGES).best():
            return best.encoding

    def likely_letters(page: str) -> int:
        text = sample.decode(page, "replace")
        return sum(
            (letter.lower() in LATIN_PAGES[page] and not (letter.isupper() and before.islower()))
            or letter in PUNCTUATION
            for before, letter in zip(" " + text, text, strict=False)
            if letter > "\x7f"
        )

    return max(LATIN_PAGES, key=likely_letters)
