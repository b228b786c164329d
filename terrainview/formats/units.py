"""Units of height, however a file spells them."""

import re
import unicodedata

FOOT = 0.3048  # metres
SURVEY_FOOT = 1200 / 3937
_METRE = r"(m|met(er|re|ro|ri|r)[sn]?)"
_SPELLINGS = {  # the first match counts
    r"(us|survey) ?(survey )?(ft|foot|feet)|(ft|foot|feet) ?us": SURVEY_FOOT,
    r"ft|foot|feet|fuss|pieds?|pies": FOOT,
    rf"(k|kilo ?){_METRE}": 1000.0,
    rf"(d|de[cz]i ?){_METRE}": 0.1,
    rf"(c|[cz]enti ?){_METRE}": 0.01,
    rf"(m|mill?i ?){_METRE}": 0.001,
    rf"{_METRE}|ma[sm]+l|mao?d|gpm": 1.0,
    r"fathoms?|fm|ftm": 6 * FOOT,
    r"yards?|yd": 3 * FOOT,
    r"inch(es)?|^in$": FOOT / 12,
}
_FACTOR = re.compile(r"\s*(\d*\.?\d+(?:e-?\d+)?)\s*\*?\s*[a-z]", re.I)  # as in "0.1 m"
_DEPTH = re.compile(r"(?<![a-z])(depth|tiefe|profondeur|profundidad|diepte)", re.I)
_SEA_FLOOR = re.compile(r"bathy|gebco|etopo|emodnet|cudem|sea.?(floor|bed)|multibeam", re.I)


def metres_per_unit(name: str | None) -> float | None:
    """The length of a unit such as "ft", "Centimetres" or "m a.s.l."; None if it is unknown."""
    plain = unicodedata.normalize("NFKD", (name or "").casefold()).encode("ascii", "ignore")
    words = " ".join(re.findall("[a-z]+", plain.decode()))
    factor = _FACTOR.match(name or "")
    for spelling, metres in _SPELLINGS.items():
        if re.search(rf"\b({spelling})\b", words):
            return metres * (float(factor[1]) if factor else 1.0)
    return None


def names_depth(name: str | None) -> bool:
    """Whether a band or a column is called a depth."""
    return bool(_DEPTH.search(name or ""))


def names_sea_floor(name: str | None) -> bool:
    """Whether a file, a band or a column is called a map of the ground under water."""
    return names_depth(name) or bool(_SEA_FLOOR.search(name or ""))
