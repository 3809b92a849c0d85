"""Telling a row of totals from a row of data that happens to be called Total.

A word such as Total only raises the question. The row is a total if its numbers are the sums or means of the others,
or if it lacks a cell that a real row needs; and it is none if the study uses its label elsewhere as a name.
"""

import math
import re
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import chain
from typing import Any, NamedTuple

from relcore.columns import IDENTIFIER, Column, is_blank, split_names
from relcore.errors import quoted
from relcore.formats import dates, numbers
from relcore.formats.headings import folded, words
from relcore.formats.spreadsheets import Unreadable

_SUM_WORDS = {"total", "totals", "subtotal", "subtotals", "sum", "sums", "toplam", "toplami", "toplamlar", "yekun"}
_SUM_WORDS |= {"summe", "gesamt", "gesamtsumme", "zwischensumme", "insgesamt", "totaal", "totale", "totalt", "totaux"}
_SUM_WORDS |= {"somme", "suma", "soma", "razem", "итого", "всего", "合计", "σ"}
_MEAN_WORDS = {"average", "avg", "mean", "ortalama", "mittelwert", "durchschnitt", "moyenne"}
_EXTREME_WORDS = {"max", "maximum", "peak", "min", "minimum"}  # these are also everyday names, so they count for less
_QUALIFIERS = {"grand", "sub", "genel", "ara", "general", "weighted", "overall"}
_ALL_WORDS = _SUM_WORDS | _MEAN_WORDS | _EXTREME_WORDS
_QUICK_TEST = re.compile("|".join(word[:3] for word in _ALL_WORDS), re.IGNORECASE)

_LONGEST_LABEL = 6  # words; a longer text is a remark or a real name
_ROUNDING = 1e-3  # a total may have been added up from values with more digits than the table shows
# A complete row with no label may equal the sum of the rows above by chance, the more likely the fewer they are.
_ROWS_TO_SUSPECT = 3
_ROWS_TO_BE_SURE = 4
_MOST_NAMED = 10
_NUMERIC = ("number", "integer")


class Line(NamedTuple):
    """One row of a table as it stands in the file."""

    number: int  # in the file, counted from 1
    cells: dict[str, Any]  # by column
    everything: Sequence[Any]  # all its cells in order, those outside the table's columns too


class Suspect(NamedTuple):
    """A row that looks like a total."""

    position: int  # in the table, counted from 0
    line: int
    label: str  # "" if only its numbers give it away
    is_total: bool  # by its own evidence, before the names in the rest of the study are heard
    gives_names: bool  # whether its label shows that the study uses that word as a name


@dataclass(frozen=True)
class _Numbers:
    """The numbers of some rows by column, under one reading of the decimal mark. A blank is NaN."""

    columns: dict[str, list[float]]
    mark: str

    def sums(self, key: str) -> list[float]:
        """The plain sum, and the sum with each row taken as often as its count."""
        values = self.columns[key]
        counts = self.columns.get("count", [1.0] * len(values))
        return [_sum(values), _sum(value * count for value, count in zip(values, counts, strict=True))]

    def means(self, key: str) -> Iterator[float]:
        """The plain mean, and the means that are weighted by another column."""
        values = self.columns[key]
        for weights in ([1.0] * len(values), *self.columns.values()):
            pairs = [pair for pair in zip(values, weights, strict=True) if not math.isnan(pair[0] * pair[1])]
            if weight_in_all := sum(weight for _, weight in pairs):
                yield sum(value * weight for value, weight in pairs) / weight_in_all

    def extremes(self, key: str) -> list[float]:
        values = [value for value in self.columns[key] if not math.isnan(value)]
        return [min(values), max(values)] if values else []


def suspects(lines: Sequence[Line], columns: Mapping[str, Column]) -> list[Suspect]:
    """Find the rows that look like totals or subtotals, and judge each by its own cells."""
    every_label = (_label(line, columns) for line in lines)
    labels = {index: label for index, label in enumerate(every_label) if label}
    data = [line for index, line in enumerate(lines) if index not in labels]
    whole_table = _both_readings(data, columns) if labels else []
    bounds = [-1, *labels, len(lines)]
    found = []
    for before, index, after in zip(bounds, bounds[1:], bounds[2:], strict=False):
        rows_above = _both_readings(lines[before + 1 : index], columns)
        rows_below = _both_readings(lines[index + 1 : after], columns)
        groups = [*rows_above, *whole_table, *rows_below]
        found.append(_judge_labelled(index, lines[index], labels[index], groups, columns))
    if lines and len(lines) - 1 not in labels:
        found.append(_judge_unlabelled(len(lines) - 1, lines[-1], data[:-1], columns))
    return [suspect for suspect in found if suspect]


def _label(line: Line, columns: Mapping[str, Column]) -> str:
    """The row's first text, if that holds a word such as Total."""
    texts = (cell.strip() for cell in line.everything if isinstance(cell, str))
    text = next((text for text in texts if text and not numbers.readings(text)), "")
    if not _has_summary_word(text):
        return ""
    for key, cell in line.cells.items():  # a name that is a number, such as 3, may stand before it
        if str(cell).strip() == text:
            break
        if columns[key].type == "text" and str(cell).strip() and line.everything[0] is cell:
            return ""
    return text


def _has_summary_word(text: str) -> bool:
    if not _QUICK_TEST.search(text):
        return False
    found = words(text)
    return len(found) <= _LONGEST_LABEL and not _ALL_WORDS.isdisjoint(found)


def _judge_labelled(
    index: int, line: Line, label: str, groups: list[_Numbers], columns: Mapping[str, Column]
) -> Suspect | None:
    """Judge a row whose label has a word such as Total, against each group of rows that it may sum up."""
    label_words = set(words(label))
    only_a_label = label_words <= _ALL_WORDS | _QUALIFIERS
    texts = {key: str(cell).strip() for key, cell in line.cells.items() if columns[key].type in ("text", "names")}
    is_named = label in texts.values()
    says_total = not label_words.isdisjoint(_SUM_WORDS)
    says_mean = only_a_label and not label_words.isdisjoint(_MEAN_WORDS)
    if not (says_total or says_mean or (only_a_label and not is_named)):
        return None  # such as a unit called Peak 1, or a variable called mean_load
    lacking = _lacks_a_cell(line, columns)
    is_dated = any(columns[key].type == "moment" and dates.readings(cell) for key, cell in line.cells.items())
    if is_dated and not lacking and not only_a_label:
        return None  # an event on one date, such as a total blackout
    sums_up = any(_sums_up(line, group, only_a_label, extremes_count=not is_named) for group in groups)
    names_more = any(text and text != label for text in texts.values())
    has_numbers = any(columns[key].type in _NUMERIC and str(cell).strip() for key, cell in line.cells.items())
    gives_names = is_named and not lacking and (names_more or not has_numbers)
    return Suspect(index, line.number, label, lacking or sums_up, gives_names)


def _judge_unlabelled(index: int, line: Line, above: list[Line], columns: Mapping[str, Column]) -> Suspect | None:
    """Judge a last row that holds nothing but numbers."""
    filled = [key for key, cell in line.cells.items() if str(cell).strip()]
    if len(above) < 2 or any(columns[key].type not in _NUMERIC for key in filled):
        return None
    usually_filled = [key for key in line.cells if all(not is_blank(other.cells.get(key)) for other in above)]
    lacking = _lacks_a_cell(line, columns) or any(key not in filled for key in usually_filled)
    if not filled and any(isinstance(cell, Unreadable) for cell in line.cells.values()):
        return None  # it may as well be data, so the error for those cells stands
    if not lacking and len(above) < _ROWS_TO_SUSPECT:
        return None
    if not any(_sums_up(line, group) for group in _both_readings(above, columns)):
        return None
    return Suspect(index, line.number, "", lacking or len(above) >= _ROWS_TO_BE_SURE, gives_names=False)


def _lacks_a_cell(line: Line, columns: Mapping[str, Column]) -> bool:
    """Whether a required cell is missing, or a number or date has the label or an uncalculated formula in its place."""
    for key, column in columns.items():
        cell = line.cells.get(key, "")
        text = str(cell).strip()
        if column.required and not text.strip("-\u2013\u2014"):
            return True
        if column.type in (*_NUMERIC, "moment") and _has_summary_word(text):
            return True
    return False


def _sums_up(line: Line, group: _Numbers, means_suffice: bool = False, extremes_count: bool = False) -> bool:
    """Whether each of the row's numbers is a sum or a mean of the group's, and at least one of them is telling.

    A sum is telling. So is a mean of values that differ, where `means_suffice`. That a row equals rows that are all
    alike shows nothing.
    """
    telling = False
    for key, others in group.columns.items():
        stated = _reading(line.cells.get(key, ""), group.mark)
        if stated is None:
            continue
        values = [value for value in others if not math.isnan(value)]
        statistics = chain(group.means(key), group.extremes(key) if extremes_count else ())
        if any(_matches(stated, total) for total in group.sums(key)):
            several_terms = sum(map(bool, values)) > 1
            telling |= bool(stated) and (several_terms or (means_suffice and len(others) == 1))
        elif any(_matches(stated, statistic) for statistic in statistics):
            telling |= means_suffice and len(set(values)) > 1
        else:
            return False
    return telling


def _matches(stated: Decimal, calculated: float) -> bool:
    """Whether a stated number is the calculated one, as far as its own digits go."""
    decimals = -int(stated.as_tuple().exponent)
    half_last_digit = 0.5 * 10.0**-decimals if decimals > 0 else 0.0
    return math.isclose(float(stated), calculated, rel_tol=_ROUNDING, abs_tol=half_last_digit * (1 + _ROUNDING))


def _both_readings(lines: Sequence[Line], columns: Mapping[str, Column]) -> list[_Numbers]:
    """The rows' numbers with a decimal point and with a decimal comma, since the mark is not settled yet."""
    if not lines:
        return []
    keys = [key for key in columns if columns[key].type in _NUMERIC and any(key in line.cells for line in lines)]
    return [
        _Numbers({key: _values(lines, columns[key], mark) for key in keys}, mark)
        for mark in (numbers.POINT, numbers.COMMA)
    ]


def _values(lines: Sequence[Line], column: Column, mark: str) -> list[float]:
    blank = 1.0 if column.key == "count" else math.nan
    stated = (_reading(line.cells.get(column.key, ""), mark) for line in lines)
    return [blank if value is None else float(value) for value in stated]


def _reading(cell: Any, mark: str) -> Decimal | None:
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return Decimal(repr(float(cell)).removesuffix(".0")) if math.isfinite(cell) else None
    number = numbers.WITH_UNIT.fullmatch(str(cell).strip())
    plain = numbers.readings(number[1] if number else str(cell).strip()).get(mark)
    return None if plain is None else Decimal(plain)


def _sum(values: Iterable[float]) -> float:
    return sum(value for value in values if not math.isnan(value))


def names_in(cells: Iterable[Any]) -> set[str]:
    """The names with a word such as Total that these cells use, alone, in a list or in a formula. They are folded."""
    found: set[str] = set()
    for cell in cells:
        if isinstance(cell, dict):
            found |= names_in(cell.values())
        elif isinstance(cell, list):
            found |= names_in(cell)
        elif isinstance(cell, str) and _QUICK_TEST.search(cell):
            found.update(map(folded, split_names(cell)), [folded(cell)])
            if re.search(r"[-+*/^(]", cell):
                found.update(map(folded, re.findall(IDENTIFIER, cell)))
    return found


def settle(found: Iterable[Suspect], names_in_use: Container[str], notes: list[str]) -> set[int]:
    """Return the indices of the rows to leave out, and add a note for those and for the ones that are kept in doubt."""
    doubtful = [suspect for suspect in found if not suspect.label or folded(suspect.label) not in names_in_use]
    if left_out := [suspect for suspect in doubtful if suspect.is_total]:
        verb = "was taken for a total" if len(left_out) == 1 else "were taken for totals"
        notes.append(f"{_listed(left_out)} {verb} and left out.")
    if kept := [suspect for suspect in doubtful if not suspect.is_total]:
        verb = "looks like a total, but was" if len(kept) == 1 else "look like totals, but were"
        notes.append(f"{_listed(kept)} {verb} kept as data, since the numbers do not prove it. Delete any that is one.")
    return {suspect.position for suspect in left_out}


def _listed(found: list[Suspect]) -> str:
    texts = [f"row {suspect.line} ({quoted(suspect.label) if suspect.label else 'the last'})" for suspect in found]
    more = f" and {len(texts) - _MOST_NAMED:,} more" if len(texts) > _MOST_NAMED else ""
    return ", ".join(texts[:_MOST_NAMED]) + more
