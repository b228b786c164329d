"""How a text table is written: what parts its columns, which hold numbers, and how those look."""

import csv
import math
import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

_PLAIN = str.maketrans({"\u2019": "'", "\x1a": "", "\ufeff": "", "−": "-"})
_MISSING = re.compile(r"|e|na|n/a|#n/a|null|none|nodata|nan|\*|-", re.I)  # GSI writes e
_GROUPED = re.compile(r"([-+]?[1-9]\d{0,2}(?:([,. '])\d{2,3})*?([,. '])\d{3})(?:(?!\3)[.,](\d*))?")
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_FEWEST_COLUMNS = 3


@dataclass(frozen=True)
class Dialect:
    separator: str | None  # None for any white space
    columns: tuple[int, ...] = ()  # those that hold numbers
    width: int = 0  # of a usual row, with its text
    has_remarks: bool = False  # text may follow the last number
    thousands: str = ""  # the mark in a number such as 1,234, if it is not the decimal one

    def split(self, lines: Iterable[str]) -> Iterator[list[str]]:
        """One list of words a line."""
        for line in lines:
            line = line if line.isascii() and "\x1a" not in line else _plain(line)
            if '"' not in line:
                yield line.split(self.separator)
            elif self.separator:
                yield next(csv.reader([line], delimiter=self.separator, skipinitialspace=True))
            else:
                yield [quoted or bare for quoted, bare in _WORD.findall(line)]

    def number(self, word: str) -> float | None:
        """NaN for a missing value, and None for text."""
        word = word.strip(" \t\n'")
        if self.thousands != ".":
            try:
                return float(word) if "_" not in word else None
            except ValueError:
                pass
        if (grouped := _GROUPED.fullmatch(word)) and (
            _is_plainly_grouped(grouped) or grouped[3] == self.thousands
        ):
            return float(re.sub(r"[,. ']", "", grouped[1]) + "." + (grouped[4] or "0"))
        try:
            return float(word.replace(",", "."))
        except ValueError:
            return math.nan if _MISSING.fullmatch(word) else None

    def row(self, words: list[str]) -> list[float] | None:
        """None if the line is no row of this table."""
        surplus = len(words) - self.width
        if surplus > 0 and not self.has_remarks:
            if self.separator is None and self.columns[0] > 0:  # a name of several words
                words = words[surplus:]
            elif words[self.width].strip() and self.number(words[self.width]) is not None:
                return None
        elif self.separator is None and not self.has_remarks:
            words = [""] * min(-surplus, self.columns[0]) + words
        elif self.separator and len(words) == self.columns[-1]:  # a spreadsheet's empty last cell
            words = [*words, ""]
        numbers = [self.number(words[i]) if i < len(words) else None for i in self.columns]
        return None if None in numbers else [number or 0.0 for number in numbers]


def dialect_of(lines: list[str]) -> Dialect | None:
    """The first way of splitting that gives most of these lines three or more numbers."""
    for separator in (";", "|", "\t", None, ","):
        plain = Dialect(separator)
        rows = list(plain.split(lines))
        # Tabs may only align the columns, and a space may follow each comma.
        if separator == "\t" and sum("" in words[:3] for words in rows) > len(rows) / 2:
            continue
        if separator is None and sum(words[0].endswith(",") for words in rows) > len(rows) / 2:
            continue
        values = [[plain.number(word) for word in words] for words in rows]
        data = [
            (words, numbers)
            for words, numbers in zip(rows, values, strict=True)
            if len(numbers) - numbers.count(None) >= _FEWEST_COLUMNS
        ]
        if len(data) <= len(rows) / 2:
            continue
        ends_in_text = any(numbers[-1] is None for _, numbers in data)
        if separator is None:  # the rows with the shortest names show the layout
            lengths = [len(words) for words, _ in data]
            usual = min(n for n in set(lengths) if lengths.count(n) >= len(data) / 10)
            data = [row for row in data if len(row[0]) == usual]
        width = sorted(len(words) for words, _ in data)[len(data) // 2]
        columns = tuple(i for i in range(width) if _holds_numbers(data, i))
        if len(columns) >= _FEWEST_COLUMNS:
            words = [row[i].strip() for row, _ in data for i in columns if i < len(row)]
            return Dialect(separator, columns, width, ends_in_text, _thousands(words))
    return None


def _plain(line: str) -> str:
    """With ordinary digits, spaces and signs."""
    return unicodedata.normalize("NFKC", line).translate(_PLAIN)


def _holds_numbers(data: list[tuple[list[str], list[float | None]]], column: int) -> bool:
    """More numbers than text. A column of nothing but empty cells holds none."""
    cells = [numbers[column] for words, numbers in data if "".join(words[column:][:1]).strip()]
    is_inner = any(number is not None and not math.isnan(number) for number in data[0][1][column:])
    return cells.count(None) < len(cells) / 2 or (not cells and is_inner and column > 0)


def _is_plainly_grouped(number: re.Match[str]) -> bool:
    """All but the likes of 1,234 and 1.234, which may be fractions."""
    return bool(number[2] or number[4] is not None or number[3] not in ",.")


def _thousands(words: list[str]) -> str:
    """The other numbers tell what 1,234 means."""
    matches = {word: _GROUPED.fullmatch(word) for word in words}
    for match in filter(None, matches.values()):
        if match[3] in ",." and _is_plainly_grouped(match):
            return match[3]
    with_comma = [match for word, match in matches.items() if "," in word]
    # Beside 987 or 12.5, it is a thousand and more. Among nothing but its like, it is a fraction.
    has_others = any(re.fullmatch(r"-?(\d{3}|\d*\.\d+)", word) for word in matches)
    return "," if with_comma and all(with_comma) and has_others else ""
