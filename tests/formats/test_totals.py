"""Rows of totals are left out, and rows that are only called Total are not."""

import io

import openpyxl
import pytest
from hypothesis import given

import relcore
from relcore.formats.files import open_files
from relcore.formats.saving import study_content

from support import randoms, rows

UNITS = "units: [{name: A, capacity_mw: 100, count: 2, forced_outage_rate: 0.1}]"


def opened(study, **tables):
    files = {"study.yaml": study} | {f"{name}.csv": text for name, text in tables.items()}
    return open_files({name: text.encode() for name, text in files.items()}).study()


def load_of(table):
    study = opened(f"kind: generation\n{UNITS}\nload: load.csv", load=table)
    return [step.mw for step in study.load], " ".join(study.notes)


@pytest.mark.parametrize(
    ("table", "load", "words"),
    [
        ("mw\n80\n120\n150\n90\n440", [80, 120, 150, 90], "row 6 (the last) was taken for a total"),
        ("mw\n10\n20\n30\n60", [10, 20, 30, 60], "row 5 (the last) looks like a total"),
        ("hour,mw\n1,80\n2,120\nTotal,200\nMax,120\nAverage,100", [80, 120], "row 6 ('Average') were taken"),
        ("hour,mw\n1,80\n2,120\nTotal,999", [80, 120, 999], "kept as data"),
        ("time,mw\n2024-01-01 00:00,80\n2024-01-01 01:00,120\nTotal,999", [80, 120], "('Total') was taken"),
    ],
)
def test_a_sum_under_the_load(table, load, words):
    found, notes = load_of(table)
    assert found == load
    assert words in notes


@pytest.mark.parametrize("table", ["mw\n40\n60\n100", "mw\n50\n50\n50\n50\n50", "mw\n0\n0\n0\n0\n70\n70"])
def test_an_ordinary_load_has_no_note(table):
    assert load_of(table) == ([float(cell) for cell in table.split()[1:]], "")


def test_a_name_that_the_study_uses_elsewhere_is_no_total_even_if_it_adds_up():
    moves = "from,to,rate\nUp,Partial,1\nPartial,Up,2\nPartial,Up 2,3\nUp 2,Up,4\nTotal failure,Up,10\n"
    states = "name,up\nUp,yes\nUp 2,yes\nPartial,yes\nTotal failure,no\n"
    head = "kind: markov\ntime: continuous\nstates: states.csv\ntransitions: moves.csv"
    study = opened(head, states=states, moves=moves)
    assert (len(study.states), len(study.transitions), study.notes) == (4, 5, ())


def test_a_variable_in_a_formula_is_no_total():
    variables = "name,distribution,mean,std\na,normal,1,1\nb,normal,2,1\ntotal,normal,3,2\n"
    study = opened("kind: limit_state\nvariables: v.csv\nlimit_states: [{name: g, expression: total-a-b}]", v=variables)
    assert (len(study.variables), study.notes) == (3, ())


def test_totals_in_two_sheets_do_not_vouch_for_each_other_and_their_formulas_need_no_value():
    study = relcore.example("four_load")
    book = openpyxl.load_workbook(io.BytesIO(study_content(study, ".xlsx")))
    book["loads"].append(["Total", None, "=SUM(C2:C5)", "=SUM(D2:D5)"])
    book["sections"].append(["Total", None, None, 2.2])
    book.save(file := io.BytesIO())
    found = open_files({"s.xlsx": file.getvalue()}).study()
    assert found.replace(notes="") == study
    assert [note.count("('Total') was taken for a total") for note in found.notes] == [1, 1]


@given(randoms)
def test_our_own_workbook_comes_back_whatever_its_rows_are_called(rng):
    sizes = [rng.randint(1, 3) * 10 for _ in range(rng.randint(1, 6))]
    sizes.append(rng.choice([sum(sizes), 10]))
    names = rng.sample(["Total", "Total A", "Sum", "Toplam", "Average", "Sum, east", "A", "B", "Max"], len(sizes))
    units = rows(
        "name capacity_mw forced_outage_rate", *((name, mw, 0.1) for name, mw in zip(names, sizes, strict=True))
    )
    study = relcore.Generation(units=units, load=sizes)
    assert open_files({"s.xlsx": study_content(study, ".xlsx")}).study() == study


@given(randoms)
def test_a_totals_row_changes_no_number(rng):
    units = [
        (f"G{k}", rng.randint(10, 900), rng.randint(1, 4), rng.randint(1, 99) / 1000) for k in range(rng.randint(2, 9))
    ]
    _, sizes, counts, rates = zip(*units, strict=True)
    installed = sum(size * count for size, count in zip(sizes, counts, strict=True))
    total = (rng.choice(["Total", "TOPLAM", "Grand total", "Summe"]), rng.choice([sum(sizes), installed]))
    total += (rng.choice([sum(counts), ""]), rng.choice([round(sum(rates) / len(rates), 4), ""]))
    lines = [",".join(map(str, row)) for row in [("name", "capacity_mw", "count", "forced_outage_rate"), *units, total]]
    head = "kind: generation\npeak_mw: 100\nunits: units.csv"
    with_total = opened(head, units="\n".join(lines))
    assert with_total.units == opened(head, units="\n".join(lines[:-1])).units
    assert total[0] in with_total.run().warnings[-1]
