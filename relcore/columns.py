"""Rows and their columns. Each column is declared once, with its type, unit, default and help."""

import math
import numbers
import re
import types
import typing
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator
from pydantic.fields import FieldInfo

from relcore.errors import InputError, InputProblem, quoted

HOURS_PER_YEAR = 8760.0
IDENTIFIER = r"[^\W\d]\w*"  # a name that a formula can hold


def as_text(value: object) -> str:
    """Names are text: the numbers 3 and 3.0 both become "3"."""
    if isinstance(value, bool):
        raise ValueError(f"must be text, but is the truth value {value}. Put it in quotes.")
    if isinstance(value, numbers.Real):
        value = str(value).removesuffix(".0")
    if not isinstance(value, str):
        raise ValueError(f"must be text, not {quoted(value)}.")
    text = unicodedata.normalize("NFC", value).strip()
    if not text.isprintable() and any(unicodedata.category(c) in ("Cc", "Cs") and c not in "\t\n" for c in text):
        raise ValueError(f"{quoted(text)} holds a control character. Remove it.")
    return text


def _as_name(value: object) -> str:
    text = as_text(value)
    if not text:
        raise ValueError("must not be blank.")
    return text


def as_lines(value: object) -> str:
    """Text with one item to a line, from such text or from a list. Blank and repeated lines are dropped."""
    items = value if isinstance(value, list | tuple) else str(value).splitlines()
    printable = ("".join(letter if letter.isprintable() else " " for letter in str(item)) for item in items)
    lines = (as_text(line) for line in printable)
    return "\n".join(dict.fromkeys(line for line in lines if line))


def _as_number(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError(f"must be a number, not the truth value {value}.")
    return value


def _as_count(value: object) -> object:
    """A spreadsheet may write a whole number as 1.2E+03."""
    if isinstance(value, str) and re.fullmatch(r"\s*[-+]?[0-9]+\.?[0-9]*[eE][-+]?[0-9]+\s*", value):
        return float(value)
    return _as_number(value)


def split_names(text: str) -> list[str]:
    """Several names in one cell stand between commas or semicolons. One that holds either is in double quotes."""
    found = re.findall(r'\s*(?:"((?:[^"]|"")*)"\s*(?=[,;\n]|$)|([^,;\n]+))', text)
    names = (in_quotes.replace('""', '"') or bare.strip() for in_quotes, bare in found)
    return [name for name in names if name]


def join_names(names: Iterable[str]) -> str:
    """Write several names in one cell, so that `split_names` gives them back."""
    return ", ".join('"' + name.replace('"', '""') + '"' if re.search('[,;"\n]', name) else name for name in names)


def _as_names(value: object) -> object:
    if isinstance(value, str):
        return split_names(value)
    return [value] if isinstance(value, numbers.Real) else value


def _as_numbers(value: object) -> object:
    """Several numbers in one cell stand between spaces, commas or semicolons. Only the last allow a decimal comma."""
    if not isinstance(value, str):
        return [value] if isinstance(value, numbers.Real) else value
    if ";" in value:
        return [part.replace(",", ".") for part in value.split(";") if part.strip()]
    if re.search(r"\d,\d", value) and (value.count(",") == 1 or re.search(r"\s|,0\d", value.strip())):
        raise ValueError(f"{quoted(value)} is ambiguous. Write decimals with a point, and a space after each comma.")
    return value.replace(",", " ").split()


def _lower(value: object) -> object:
    return value.strip().lower() if isinstance(value, str) else value


def _as_moment(value: object) -> str:
    try:
        return (value if isinstance(value, datetime) else datetime.fromisoformat(str(value).strip())).isoformat(" ")
    except ValueError:
        raise ValueError(f"{quoted(value)} is not a date. Write it as 2021-03-04 15:30.") from None


Moment = typing.NewType("Moment", str)  # a date and time in ISO notation
When = Annotated[Moment, BeforeValidator(_as_moment)]
Text = Annotated[str, BeforeValidator(as_text)]
Lines = Annotated[str, BeforeValidator(as_lines)]
Name = Annotated[str, BeforeValidator(_as_name)]
NameList = Annotated[tuple[Name, ...], BeforeValidator(_as_names)]
Number = Annotated[float, BeforeValidator(_as_number)]
NumberList = Annotated[tuple[Number, ...], BeforeValidator(_as_numbers)]
Count = Annotated[int, BeforeValidator(_as_count)]
ANY_CASE = BeforeValidator(_lower)
_SIMPLE_TYPES: dict[Any, str] = {float: "number", int: "integer", bool: "flag", Moment: "moment"}


def column(
    label: str,
    help: str,
    *,
    unit: str = "",
    unit_of: str = "",
    defines: str = "",
    refers_to: str = "",
    formula: bool = False,
    advanced: bool = False,
    **constraints: Any,
) -> Any:
    """Declare a column, a setting or a table.

    Parameters
    ----------
    label : str
        Its heading on a page or in a report.
    help : str
        A sentence or two on what it means. Editors, error messages and the manual show it.
    unit : str
        Its unit, which a heading in a file may repeat but not contradict.
    unit_of : str
        For a column in a unit of the user's choice: the other column, or the setting, whose unit it shares.
    defines, refers_to : str
        A group of names, such as "nodes", that its cells define or refer to. That gives editors their drop-downs and
        their renaming.
    formula : bool
        Whether its cells are formulas, within which such names stand.
    advanced : bool
        Whether editors hide it while it is empty.
    **constraints
        Its `default`, its `alias` and its bounds (`ge`, `gt`, `le`, `lt`), as pydantic's `Field` takes them.
    """
    extra: dict[str, Any] = {"unit": unit, "unit_of": unit_of, "defines": defines, "refers_to": refers_to}
    extra |= {"formula": formula, "advanced": advanced}
    return Field(title=label, description=help, json_schema_extra=extra, **constraints)


def is_blank(value: object) -> bool:
    """Whether a cell holds nothing."""
    return value is None or (isinstance(value, str) and not value.strip())


class Row(BaseModel):
    """Frozen, validated data. A blank cell is the same as one left out."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, populate_by_name=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _drop_blanks(cls, data: Any) -> Any:
        return {key: value for key, value in data.items() if not is_blank(value)} if isinstance(data, dict) else data

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """Return a copy. With `update` it is built and checked anew, so nothing derived from old values survives."""
        if not update:
            return super().model_copy(deep=deep)
        declared = columns_of(type(self)).values()
        keys = {column.attribute: column.key for column in declared}
        data = {key: getattr(self, name) for name, key in keys.items() if name in self.model_fields_set}
        data |= {keys.get(name, name): value for name, value in update.items()}
        try:
            return type(self)(**data)
        except ValidationError as error:
            raise InputError(
                InputProblem(f"{found['msg']}.", column=str(found["loc"][0])) for found in error.errors()
            ) from None

    def copy(self, *, update: Mapping[str, Any] | None = None, **options: Any) -> Self:
        """Pydantic's older name for `model_copy`. Its `update` is checked in the same way."""
        return super().copy(**options).model_copy(update=update)

    def to_dict(self) -> dict[str, Any]:
        """What a study file would hold: every value that is not the default."""
        found = {}
        for declared in columns_of(type(self)).values():
            value = getattr(self, declared.attribute)
            if declared.required or value != declared.default:
                if isinstance(value, tuple):
                    value = [item.to_dict() if isinstance(item, Row) else item for item in value]
                found[declared.key] = value
        return found


@dataclass(frozen=True)
class Column:
    """A declaration, as readers and editors need it."""

    key: str
    attribute: str
    label: str
    help: str
    unit: str
    type: Literal["text", "names", "number", "numbers", "integer", "flag", "choice", "moment", "table"]
    required: bool
    default: Any
    defines: str
    refers_to: str
    formula: bool
    advanced: bool
    choices: tuple[str, ...] = ()
    row: "typing.Type[Row] | None" = None  # noqa: UP006 (`type` is a field here)
    low: float = -math.inf
    high: float = math.inf
    unit_of: str = ""

    @property
    def heading(self) -> str:
        """The label with the unit in brackets."""
        return f"{self.label} ({self.unit})" if self.unit else self.label


@cache
def columns_of(row: type[Row]) -> dict[str, Column]:
    """The columns of a row, or the settings and tables of a study, by key."""
    declared = (_describe(name, field) for name, field in row.model_fields.items())
    return {column.key: column for column in sorted(declared, key=_rank)}


def _rank(column: Column) -> int:
    """Settings come first, then the usual tables, and last the advanced ones."""
    if column.type != "table":
        return 0
    return 2 if column.advanced else 1


def tables_of(study: type[Row]) -> dict[str, dict[str, Column]]:
    """The columns of each table of a kind of study."""
    return {key: columns_of(declared.row) for key, declared in columns_of(study).items() if declared.row}


def settings_of(study: type[Row]) -> dict[str, Column]:
    """The settings of a kind of study, by key."""
    return {key: declared for key, declared in columns_of(study).items() if not declared.row}


def _bare(annotation: Any) -> Any:
    while typing.get_origin(annotation) in (Annotated, typing.Union, types.UnionType):
        annotation = typing.get_args(annotation)[0]
    return annotation


def _type_of(field: FieldInfo) -> dict[str, Any]:
    """The `type` of a column from its annotation, with the `choices` of a choice or the `row` of a table."""
    annotation = _bare(field.annotation)
    container = typing.get_origin(annotation)
    arguments = typing.get_args(annotation)
    if container is Literal:
        return {"type": "choice", "choices": arguments}
    if container is not tuple:
        return {"type": _SIMPLE_TYPES.get(annotation, "text")}
    item = _bare(arguments[0])
    if issubclass(item, Row):
        return {"type": "table", "row": item}
    return {"type": "names" if item is str else "numbers"}


def _range_of(field: FieldInfo) -> dict[str, Any]:
    """The `low` and `high` that a column's constraints state."""
    found = {}
    for bound in field.metadata:
        for limit, side in (("ge", "low"), ("gt", "low"), ("le", "high"), ("lt", "high")):
            if hasattr(bound, limit):
                found[side] = getattr(bound, limit)
    return found


def _describe(name: str, field: FieldInfo) -> Column:
    """Gather what `column` declared, and what the annotation says."""
    extra = typing.cast(dict[str, Any], field.json_schema_extra)
    return Column(
        key=field.alias or name,
        attribute=name,
        label=field.title or name,
        help=field.description or "",
        required=field.is_required(),
        default=None if field.is_required() else field.default,
        **extra,
        **_type_of(field),
        **_range_of(field),
    )


@dataclass(frozen=True)
class Place:
    """A row's place in its table, for reporting what is wrong with it."""

    table: str
    number: int
    name: str | None

    def fault(self, column: str | None, message: str) -> InputProblem:
        """A problem in one column of this row."""
        return InputProblem(message, self.table, self.number, self.name, column)


_R = typing.TypeVar("_R", bound=Row)


def placed(table: str, rows: Iterable[_R]) -> Iterator[tuple[Place, _R]]:
    """Each row of a table with its place."""
    for number, row in enumerate(rows, 1):
        yield Place(table, number, getattr(row, "name", None)), row


def repeated_names(table: str, rows: Iterable[Row]) -> Iterator[InputProblem]:
    """A problem for each row whose name an earlier row has."""
    first: dict[str | None, int] = {}
    for place, _ in placed(table, rows):
        if first.setdefault(place.name, place.number) != place.number:
            yield place.fault("name", f"row {first[place.name]} has the same name. Give each row its own.")
