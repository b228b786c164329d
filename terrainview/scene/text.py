"""Reading TOML as people type and save it: in any encoding, and with the usual slips."""

import codecs
import locale
import re
import tomllib
from collections.abc import Iterator
from typing import Any, TypeAlias

from terrainview.errors import InputError
from terrainview.settings import values

Table: TypeAlias = dict[str, Any]

CODE_PAGES = {  # Windows' "ANSI" encodings, the likeliest first
    "cp1252": "Western European",
    "cp1251": "Cyrillic",
    "cp1250": "Central European",
    "cp932": "Japanese",
    "cp936": "Simplified Chinese",
    "cp949": "Korean",
    "cp950": "Traditional Chinese",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp1258": "Vietnamese",
    "cp874": "Thai",
}
_MARKS = (  # UTF-32's little-endian mark starts with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_CYRILLIC_WORD = re.compile(rb"[\xc0-\xff]{4}")  # Western words never have four accents in a row
_TYPOGRAPHY = str.maketrans("“”„‘’\u00a0−–", '"""\'\' --')  # noqa: RUF001 (from word processors)
_SLIPS = (  # a pattern and its correction, tried only on a line that is not valid TOML
    (re.compile(r"(?i)(?<=[=\s])(true|false)\b(?=\s*($|[,}#]))"), lambda m: m[0].lower()),
    (re.compile(r"(?<=[=\s,\[])([-+]?)\.(?=\d)"), r"\g<1>0."),
    (re.compile(r'"[^"]*\\[^"]*"'), lambda m: re.sub(r"\\\\?", r"\\\\", m[0])),  # C:\Users
    (re.compile(r"^([^=]*=\s*)(?!true|false)([A-Za-z]\w*)(?=\s*($|#))"), r'\1"\2"'),  # bare word
)
_MOST_SLIPS = 50  # lines; each costs one more parse


def decode(data: bytes, code_page: str | None = None) -> str:
    """Without a `code_page`, bytes that are not Unicode become lone surrogates."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and data[:2].count(0) == 1:  # TOML starts with an ASCII character
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        if encoding:
            text = data.decode(encoding)
        else:
            text = data.removeprefix(codecs.BOM_UTF8).decode(
                code_page or "utf-8", "surrogateescape"
            )
    except UnicodeDecodeError:
        raise InputError("is cut short, or is not text; save it again as UTF-8") from None
    return re.sub(r"\r+\n?", "\n", text.lstrip("\ufeff").removesuffix("\x1a"))


def likely_code_pages(data: bytes) -> list[str]:
    """The code pages in which `data` is text, the likeliest first. That is this system's own."""
    own = codecs.lookup(locale.getencoding()).name
    cyrillic = bool(_CYRILLIC_WORD.search(data))

    def rank(page: str) -> tuple[bool, bool]:
        return codecs.lookup(page).name != own, not (cyrillic and page == "cp1251")

    return sorted((page for page in CODE_PAGES if values.is_unicode(decode(data, page))), key=rank)


def parse(text: str) -> Table:
    lines = text.split("\n")
    corrections: dict[int, Iterator[str]] = {}
    messages: dict[int, str] = {}
    while True:
        try:
            return tomllib.loads("\n".join(lines))
        except RecursionError:
            raise InputError("is nested too deeply to be a scene; is it the right file?") from None
        except ValueError as error:
            cause = f"is not valid TOML: {str(error)[:200]}"
        place = re.search(r"\(at line (\d+),", cause)
        row = int(place[1]) - 1 if place else len(lines) - 1
        if row not in corrections:
            line = lines[row].strip()
            mend = f"mend the line {values.shown(line)}" if line else "mend or restore it"
            corrections[row], messages[row] = _corrections(lines[row]), f"{cause}; {mend}"
        corrected = next(corrections[row], None)
        if corrected is None or len(corrections) > _MOST_SLIPS:
            if "\u00a0" in text:  # pasted from a web page, and so on every line
                return parse(text.replace("\u00a0", " "))
            raise InputError(messages[row])
        lines[row] = corrected


def _corrections(line: str) -> Iterator[str]:
    """The line with one more kind of slip corrected each time."""
    if len(line) > 1000:  # nobody typed that
        return
    if (plain := line.translate(_TYPOGRAPHY)) != line and not re.search(r'".*\\.*"', line):
        yield (line := plain)
    for pattern, correction in _SLIPS:
        if (corrected := pattern.sub(correction, line)) != line:
            yield (line := corrected)
