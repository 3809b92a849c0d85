"""Which column a heading means, and whether its unit fits."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from difflib import get_close_matches

from relcore.columns import Column

_BRACKET = re.compile(r"(.*?)[(\[]([^()\[\]]*)[)\]]\s*\*?", re.DOTALL)
_SPELLINGS = {
    "h": "h hr hrs hour hours saat sa std stunden heures",
    "yr": "yr yrs y year years yearly a annum yil yillik jahr an",
    "min": "min mins minute minutes dk dakika minuten",
    "s": "s sec second seconds sn saniye",
    "day": "d day days gun tag tage",
    "week": "week weeks hafta",
    "month": "month months ay",
    "km": "km kilometre kilometres kilometer kilometers",
    "m": "m metre metres meter meters",
    "mile": "mi mile miles",
    "ft": "ft feet kft",
    "ohm": "ohm ohms",
    "%": "% percent pct yuzde",
    **{unit: unit for unit in ("w", "kw", "mw", "gw", "kva", "mva", "wh", "kwh", "mwh", "pu", "fit")},
}
_UNITS = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_COUNTED = {"1", "per", "f", "failure", "failures", "occ", "faults", "ariza", "adet", "kez", "events"}
_MOMENTS = {
    "time": ("date", "datetime", "timestamp", "tarih", "zaman", "tarih saat", "datum"),
    "date": ("start date", "tarih", "datum"),
    "start": ("start time", "started", "begin", "baslangic"),
    "end": ("end time", "ended", "restored", "bitis"),
}


def words(text: object) -> list[str]:
    """In lower case and without accents, whichever locale changed the case."""
    bare = unicodedata.normalize("NFKD", str(text)[:200].replace("ı", "i")).casefold()
    return re.findall(r"[^\W_]+|%", "".join(letter for letter in bare if not unicodedata.combining(letter)))


def folded(text: object) -> str:
    return "".join(words(text))


def split_unit(heading: object) -> tuple[str, str]:
    found = _BRACKET.fullmatch(text := str(heading)[:200].strip())
    return (found[1], found[2].strip()) if found else (text, "")


def _units(text: str) -> set[str]:
    return {_UNITS[word] for word in words(text.replace("p.u", "pu")) if word in _UNITS}


def is_percent(unit: str) -> bool:
    return _units(unit) == {"%"}


def is_unit(text: str) -> bool:
    found = words(text)
    return bool(_units(text)) and all(word in _UNITS or word in _COUNTED for word in found)


def fits(unit: str, column: Column) -> bool:
    """Whether a heading's unit can be the column's. A column without one, such as a mean, takes any."""
    stated, wanted = _units(unit), _units(column.unit)
    if not wanted or not unit:
        return True
    if not stated or any(word.isdigit() and word != "1" for word in words(unit)):  # such as "per 100 km"
        return all(word in _COUNTED for word in words(unit))
    inverse = bool(re.search(r"/|per|-1|⁻", unit.casefold())) or bool(_COUNTED.intersection(words(unit)))
    return stated == wanted and inverse == ("/" in column.unit)


class Headings:
    """A column goes by its key, by its key with the unit moved into brackets, or by its label."""

    def __init__(self, columns: Mapping[str, Column]) -> None:
        self._keys = {folded(key): column for key, column in columns.items()}
        self._others: dict[str, list[Column]] = {}
        for key, column in columns.items():
            stem = [word for word in words(key) if word not in _UNITS and word != "per"] if column.unit else words(key)
            spellings = [
                column.label,
                "".join(stem),
                *(_MOMENTS.get(key, ()) if column.type == "moment" else ()),
            ]
            for spelling in dict.fromkeys(map(folded, spellings)):
                self._others.setdefault(spelling, []).append(column)

    def column(self, heading: object) -> Column | None:
        name, unit = split_unit(heading)
        in_that_unit = [c for c in self._others.get(folded(name), ()) if unit and c.unit and fits(unit, c)]
        if in_that_unit and folded(name) == "duration":  # the column of just that name is for h:mm
            return in_that_unit[0]
        if found := self._keys.get(folded(heading)) or self._keys.get(folded(name)):
            return found
        if not folded(name) or not (candidates := self._others.get(folded(name))):
            return None
        fitting = [column for column in candidates if fits(unit, column)]
        if not unit and (len(fitting) > 1 or fitting[0].unit):
            return None  # "Repair" alone does not say hours
        return (fitting or candidates)[0]

    def nearly(self, heading: object, absent: Iterable[str]) -> str | None:
        """The absent column that a heading seems meant for."""
        keys, name = {folded(key): key for key in absent}, folded(split_unit(heading)[0])
        stem = "".join(word for word in words(split_unit(heading)[0]) if word not in _UNITS and word != "per")
        meant = [column.key for column in self._others.get(stem, ()) if stem and column.key in keys.values()]
        return next(iter(meant or [keys[key] for key in get_close_matches(name, keys, 1, 0.86)]), None)
