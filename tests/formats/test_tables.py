"""Every way to write a table gives the same study as the clean file, or says what is ambiguous."""

import datetime as dt
import io

import openpyxl
import pytest

import relcore
from relcore.columns import columns_of, tables_of
from relcore.formats.files import from_cells, read_table
from relcore.power.outage_log import Interruption

from support import refusal

HEADINGS = ["name", "capacity_mw", "count", "forced_outage_rate"]
ROWS = [["Işıklı", "1250.5", "2", "0.015"], ["Çağlayan İki", "40", "1", "0.02"], ["3", "7.25", "3", "0.000001"]]
UNITS = [dict(zip(HEADINGS, row, strict=True)) for row in ROWS]
CLEAN = relcore.Generation(units=UNITS, peak_mw=1300)


def text(headings=HEADINGS, rows=ROWS, separator=",", end="\n", above=()):
    return "".join(separator.join(line) + end for line in [*above, headings, *rows])


def with_cells(column, *cells):
    return [[*row[:column], cell, *row[column + 1 :]] for row, cell in zip(ROWS, cells, strict=True)]


COMMAS = [[cell.replace(".", ",") for cell in row] for row in ROWS]


@pytest.fixture
def load(tmp_path):
    def load(content, name="units.csv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        (tmp_path / "study.yaml").write_text(f"format: 1\nkind: generation\npeak_mw: 1300\nunits: {name}\n")
        return relcore.load(tmp_path / "study.yaml")

    return load


def workbook(*rows):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


FORMS = {
    **{name: text().encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1254")},
    "semicolons": text(separator=";"),
    "tabs": text(separator="\t"),
    "sep line": "sep=|\n" + text(separator="|"),
    "windows line ends": text(end="\r\n"),
    "mac line ends": text(end="\r"),
    "no last line end": text().strip(),
    "decimal commas": text(rows=COMMAS, separator=";"),
    "quoted decimal commas": text(rows=[[f'"{cell}"' for cell in row] for row in COMMAS]),
    "thousands commas": text(rows=with_cells(1, '"1,250.5"', "40", "7.25")),
    "thousands points": text(rows=[["Işıklı", "1.250,5", "2", "0,015"], *COMMAS[1:]], separator=";"),
    "thousands spaces": text(rows=with_cells(1, "1\xa0250.5", "\xa040\xa0", " 7.25 ")),
    "exponents": text(rows=with_cells(3, "1.5E-02", "2e-2", "1e-6")),
    "counts with exponents": text(rows=with_cells(2, "2.00E+00", "1e0", "30E-1")),
    "exponents with commas": text(rows=[["Işıklı", "1,2505E+03", "2", "1,5E-02"], *COMMAS[1:]], separator=";"),
    "percentages": text(rows=with_cells(3, "1.5%", "2 %", "%0.0001")),
    "percent in the heading": text([*HEADINGS[:3], "Forced outage rate (%)"], with_cells(3, "1.5", "2", "0.0001")),
    "percent after the heading": text([*HEADINGS[:3], "Forced outage rate %"], with_cells(3, "1.5", "2", "0.0001")),
    "headings in any case": text(["NAME", "Capacity MW", " Count ", "Forced Outage Rate"]),
    "headings in Turkish capitals": text(["NAME", "CAPACİTY_MW", "COUNT", "FORCED OUTAGE RATE"]),
    "units in brackets": text(["Name", "Capacity [MW]", "Count (-)", "forced_outage_rate"]),
    "a row of units": text(rows=[["", "MW", "", "-"], *ROWS]),
    "any order": text(HEADINGS[::-1], [row[::-1] for row in ROWS]),
    "title rows": text(above=[["Plant list; 2026"], [], ["Checked", "yes"]]),
    "blank rows and columns": text(["", *HEADINGS, ""], [[], *(["", *row, ""] for row in ROWS), [""] * 6]),
    "names turned into numbers": text(rows=with_cells(0, "Işıklı", "Çağlayan İki", "3.0")),
    "whole numbers with decimals": text(rows=with_cells(2, "2.0", "1.00", "3")),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_study(load, form):
    assert load(FORMS[form]) == CLEAN


def test_a_sheet_with_a_title_numbers_and_a_total(load):
    cells = [[3 if name == "3" else name, *map(float, rest)] for name, *rest in ROWS]
    with pytest.warns(relcore.InputWarning, match=r"row 7 \('Total'\) was taken for a total"):
        assert load(workbook(["Plants"], [], HEADINGS, *cells, ["Total", 1297.75]), "units.xlsx").units == CLEAN.units


TOTALS = {
    "no rate": text(rows=[*ROWS, ["Total", "1297.75", "6", ""]]),
    "Turkish": text(rows=[*COMMAS, ["TOPLAM", "1297,75", "", ""]], separator=";"),
    "no label": text(rows=[*ROWS, ["", "1297.75", "6", ""]]),
    "a mean rate, rounded": text(rows=[*ROWS, ["Total", "1297.75", "6", "0.012"]]),
    "installed capacity": text(rows=[*ROWS, ["Total installed capacity", "2562.75", "6", "0.0083"]]),
    "only a label": text(rows=[*ROWS, ["Grand total", "", "", ""]]),
    "on top": text(rows=[["Total", "1297.75", "6", "0.012"], *ROWS]),
    "subtotals": text(
        rows=[*ROWS[:2], ["Subtotal", "1290.5", "3", ""], ROWS[2], ["Subtotal", "7.25", "3"], ["Total", "1297.75", "6"]]
    ),
    "a sum and an average": text(rows=[*ROWS, ["Sum", "1297.75", "6", ""], ["Average", "432.6", "2", "0.0117"]]),
}


@pytest.mark.parametrize("form", TOTALS)
def test_totals_are_left_out_and_named(load, form):
    with pytest.warns(relcore.InputWarning, match=r"row \d .* left out"):
        assert load(TOTALS[form]).units == CLEAN.units


@pytest.mark.parametrize(
    "unit", ["‰", "x 1e-3", "×10⁻³", "10^-3", "1E-03", "per mille", "ppm", "/1000", "in thousands", "x 0.001", "h/yr"]
)
def test_a_scale_in_a_heading_is_refused(load, unit):
    refusal(lambda: load(text([*HEADINGS[:3], f"forced_outage_rate ({unit})"])), "forced_outage_rate", "heading")


@pytest.mark.parametrize(
    ("content", "column"),
    [
        (text([*HEADINGS[:3], "forced_outage_rate ‰"]), "forced_outage_rate"),
        (text(["name", "capacity_mw", "count x 1000", "forced_outage_rate"]), "count"),
        (text(["name", "Capacity (MW x 1e3)", "count", "forced_outage_rate"]), "capacity_mw"),
        (text(["name", "Capacity (thousand MW)", "count", "forced_outage_rate"]), "capacity_mw"),
        (text(["name", "capacity_mw", "count ('000)", "forced_outage_rate"]), "count"),
        (text(rows=[["", "MW", "", "‰"], *ROWS]), "forced_outage_rate"),
    ],
)
def test_a_scale_is_refused_wherever_it_stands(load, content, column):
    refusal(lambda: load(content), f"column {column}", "heading")


@pytest.mark.parametrize("unit", ["kN", "N/mm2", "kN m", "kg/m3", "m^2", "MPa"])
def test_a_column_without_a_unit_takes_the_engineers_own(unit):
    content = f"name,distribution,mean ({unit}),std\nR,normal,5,1\n".encode()
    found, notes = read_table("variables", tables_of(relcore.LimitState)["variables"], "v.csv", content)
    assert (found[0]["mean"], notes) == ("5", [])


def table_of(kind, table, content, **settings):
    return read_table(table, tables_of(kind)[table], "table.csv", content.encode(), settings)[0]


@pytest.mark.parametrize(
    ("kind", "table", "content", "column"),
    [
        (relcore.LimitState, "variables", "name,mean (kN),std (N)\nR,250,25000", "std"),
        (relcore.LimitState, "variables", "name,mean (kN),std (%)\nR,250,10", "std"),
        (relcore.LimitState, "variables", "name,mean,std (%)\nR,250,10", "std"),
        (relcore.LimitState, "variables", "name,mean,std\nR,250,10%", "std"),
        (relcore.LimitState, "variables", "name,mean (%),std\nR,25,2", "std"),
        (relcore.Frame, "nodes", "name,x (m),y (mm)\nA,1,3000", "y"),
        (relcore.Frame, "nodes", "name,x (ft),y (in)\nA,1,30", "y"),
        (relcore.Frame, "loads", "node,fx (kN),fy (N)\nA,1,3000", "fy"),
        (relcore.Feeder, "coordinates", "node,x (km),y (m)\nA,1,3000", "y"),
        (relcore.Feeder, "resources", "name,mean_wind_speed (km/h)\nA,25", "mean_wind_speed"),
        (relcore.Feeder, "resources", "name,rated_speed (knots)\nA,25", "rated_speed"),
        (relcore.Feeder, "damage", "hours,cost_per_kw ($/MW)\n1,2500", "cost_per_kw"),
        (relcore.Markov, "transitions", "from,to,rate (%/yr)\nUp,Down,2", "rate"),
    ],
)
def test_units_that_would_have_to_be_converted_are_refused(kind, table, content, column):
    refusal(lambda: table_of(kind, table, content), f"column {column}")


@pytest.mark.parametrize(
    ("kind", "table", "content", "column", "value"),
    [
        (relcore.LimitState, "variables", "name,mean (in kN),std (kN)\nR,250,25", "std", 25),
        (relcore.LimitState, "variables", "name,Mean (μ),std (sigma)\nR,250,25", "std", 25),
        (relcore.LimitState, "variables", "name,mean (%),std (%)\nR,25,2", "std", 0.02),
        (relcore.LimitState, "variables", "name,mean,std\nR,25%,2%", "std", 0.02),
        (relcore.LimitState, "variables", "name,mean (kN),cov (%)\nR,250,10", "cov", 0.1),
        (relcore.Frame, "nodes", "name,x (metres),y (m)\nA,1,3", "y", 3),
        (relcore.Feeder, "resources", "name,mean_wind_speed (m/s)\nA,7", "mean_wind_speed", 7),
        (relcore.Feeder, "damage", "hours,cost_per_kw ($/kW)\n1,2.5", "cost_per_kw", 2.5),
    ],
)
def test_units_that_agree_are_read(kind, table, content, column, value):
    assert float(table_of(kind, table, content)[0][column]) == value


def test_a_typed_percentage_is_no_standard_deviation():
    variables = [{"name": "R", "distribution": "normal", "mean": 250, "std": "10%"}]
    cells = {"kind": "limit_state", "variables": variables}
    refusal(lambda: from_cells(cells), "row 1 (R), column std", "column cov")


def test_rates_are_per_the_studys_unit_of_time(tmp_path):
    (tmp_path / "rates.csv").write_text("from,to,rate (1/yr)\nUp,Down,2\nDown,Up,98\n")

    def chain(time_unit):
        states = "[{name: Up}, {name: Down, up: false}]"
        settings = f"format: 1\nkind: markov\ntime: continuous\ntime_unit: {time_unit}\n"
        (tmp_path / "chain.yaml").write_text(f"{settings}states: {states}\ntransitions: rates.csv\n")
        return relcore.load(tmp_path / "chain.yaml")

    assert chain("years").run()["mttf"].value == pytest.approx(0.5)
    refusal(lambda: chain("hour"), "column rate", "'1/yr'", "'hour'")


def test_western_names_stay_intact(load):
    names = ["Süd-Köln", "Évry-Açores", "Año"]
    assert [unit.name for unit in load(text(rows=with_cells(0, *names)).encode("cp1252")).units] == names


@pytest.mark.parametrize(
    ("name", "encoding"), [("地赤根葵", "gbk"), ("東京ガス火力", "cp932"), ("소썬볼 발전", "cp949")]
)
def test_another_code_page_is_never_taken_for_western_silently(load, name, encoding):
    with pytest.warns(relcore.InputWarning, match="not UTF-8"):
        load(text(rows=with_cells(0, name, "B", "C")).encode(encoding))


def test_extra_columns_are_named_in_a_warning_and_on_every_result(load):
    with pytest.warns(relcore.InputWarning, match="'Owner'"):
        study = load(text([*HEADINGS, "Owner"], [[*row, "Us"] for row in ROWS]))
    assert study.units == CLEAN.units
    assert any("'Owner'" in warning for warning in study.run().warnings)


def test_a_unit_called_total_is_kept_and_named(load):
    with pytest.warns(relcore.InputWarning, match=r"row 5 \('Total'\) looks like a total, but was kept"):
        assert len(load(text(rows=[*ROWS, ["Total", "100", "1", "0.1"]])).units) == 4


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["Peak", "Peak 2", "Summer", "Max Planck", "Mean Creek"])
def test_an_everyday_name_raises_no_doubt(load, name):
    assert len(load(text(rows=[*ROWS, [name, "1250.5", "3", "0.02"]])).units) == 4


@pytest.mark.parametrize(("other", "meant"), [("0.5", 1234), ("0,5", 1.234)])
def test_the_rest_of_the_file_settles_a_number(load, other, meant):
    assert load(text(rows=[["A", "1,234", "1", other]], separator=";")).units[0].capacity_mw == meant


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (text(rows=[["A", "1,234", "1", "0"]], separator=";"), ["row 1 (A)", "capacity_mw", "ambiguous", "1234"]),
        (text(["name", "capacity (kW)", "count", "forced_outage_rate"]), ["capacity_mw", "MW", "kW"]),
        (text([*HEADINGS[:3], "forced_outage_rate (%)"]), ["forced_outage_rate", "ambiguous"]),
        (text(["name", "capacity_mw", "cuont", "forced_outage_rate"]).replace("cuont", "counts"), ["mean 'count'"]),
        (text([*HEADINGS, "Capacity MW"]), ["capacity_mw", "twice"]),
        (text(rows=[*ROWS, ROWS[0]]), ["row 4", "same name"]),
        (text(rows=COMMAS), ["past the last heading"]),
        (text(rows=with_cells(1, "NaN", "inf", "abc")), ["row 1", "row 2", "row 3", "capacity_mw"]),
        (text(rows=with_cells(2, "1", "1e12", "1")), ["row 2", "count"]),
        (text(rows=with_cells(0, "A", '"B', "C")), ["quotation mark"]),
        ("\n", ["empty"]),
        ("1,2,3\n4,5,6\n", ["row of headings"]),
        (workbook(HEADINGS), ["workbook"]),
    ],
)
def test_what_cannot_be_known_is_refused(load, content, words):
    refusal(lambda: load(content), "units", *words)


@pytest.mark.parametrize(
    ("cell", "words"), [(dt.date(2026, 5, 1), "date"), ("#DIV/0!", "B2"), ("=20*2", "formula but no value")]
)
def test_a_cell_that_excel_spoiled_is_refused(load, cell, words):
    refusal(lambda: load(workbook(HEADINGS, ["A", cell, 1, 0.1]), "units.xlsx"), words)


def test_truth_values():
    spellings = ["yes", "TRUE", "1", "Evet", "DOĞRU", "No", "false", "0", "HAYIR", "YANLIŞ"]
    content = text(["name", "up"], [[str(k), word] for k, word in enumerate(spellings)]).encode()
    found, _ = read_table("states", tables_of(relcore.Markov)["states"], "states.csv", content)
    assert [row["up"] for row in found] == [True] * 5 + [False] * 5


def starts(*cells):
    content = text(["start", "duration_hours", "customers"], [[c, "1", "5"] for c in cells], ";")
    found, _ = read_table("log", columns_of(Interruption), "log.csv", content.encode())
    return [row["start"] for row in found]


@pytest.mark.parametrize(
    "cells",
    [
        ("2021-03-04 15:30", "2021-03-25"),
        ("2021-03-04T15:30:00", "2021/03/25 00:00"),
        ("04.03.2021 15:30", "25.3.2021"),
        ("04/03/2021 15:30", "25/03/2021"),
        ("3/4/21 3:30 PM", "3/25/21 12:00 AM"),
        ("4 March 2021 15:30", "Mar 25, 2021"),
        ("04-Mar-2021 15:30", "25 Mart 2021"),
        ("44259.645833333", "44280"),
        ("20210304T1530", "24.03.2021 24:00"),
    ],
)
def test_date_spellings(cells):
    assert starts(*cells) == ["2021-03-04 15:30:00", "2021-03-25 00:00:00"]


@pytest.mark.parametrize("cells", [("03/04/2021", "05/06/2021"), ("25/03/2021", "03/25/2021", "03/04/2021")])
def test_an_ambiguous_date_is_refused(cells):
    refusal(lambda: starts(*cells), "start", "ambiguous")


def test_an_hourly_load_with_its_times(tmp_path):
    hours = [[f"01.01.2024 {hour:02}:00", f"{100 + hour},5"] for hour in range(24)]
    (tmp_path / "load.csv").write_text(text(["Tarih", "MW"], hours, ";"))
    (path := tmp_path / "study.yaml").write_text(
        "format: 1\nkind: generation\nload: load.csv\nunits: [{name: A, capacity_mw: 112, forced_outage_rate: 0}]"
    )
    assert relcore.load(path).run()["lolp"].value == pytest.approx(0.5)
