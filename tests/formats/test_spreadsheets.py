"""A workbook is read as a spreadsheet program shows it, in each format, also after LibreOffice has saved it."""

import contextlib
import datetime as dt
import io
import os
import shutil
import subprocess
import zipfile

import pytest
import xlsxwriter
from hypothesis import given

import relcore
from relcore.formats.files import open_files
from relcore.formats.saving import study_content

from support import randoms, refusal

EXAMPLES = ["village_microgrid", "derated_unit", "three_bus", "concrete_beam", "portal_frame", "bridge"]
EXAMPLES += ["every_gate", "common_mode"]
HEADINGS = ("name", "capacity_mw", "count", "forced_outage_rate")


def merged(book, sheet):
    sheet.merge_range("C2:C3", 3, book.add_format())


def merged_across(book, sheet):
    sheet.merge_range("B3:C3", 2, book.add_format())


def percent_cells(book, sheet):
    sheet.write("D1", "Forced outage rate (%)")
    sheet.write_column("D2", [0.004, 0.002], book.add_format({"num_format": "0.0%"}))


def percent_as_a_label(book, sheet):
    sheet.write_column("D2", [0.4, 0.2], book.add_format({"num_format": '0.0"%"'}))


def hidden(book, sheet):
    sheet.set_row(2, options={"hidden": True})
    sheet.set_column("C:C", options={"hidden": True})


def error(book, sheet):
    sheet.write_formula("C3", "=1/0", value="#DIV/0!")


def formula_with_its_value(book, sheet):
    sheet.write_formula("B3", "=B2/8", value=100)


def formula_of_a_script(book, sheet):
    sheet.write_formula("C3", "=C2-1")


def errors_beside_the_table(book, sheet):
    sheet.write_formula("F3", "=1/0", value="#DIV/0!")
    sheet.write_formula("G2", "=B2*2")


def date_as_a_number(book, sheet):
    sheet.write_datetime("B3", dt.date(2026, 5, 1), book.add_format({"num_format": "d.m.yy"}))


def two_rows_of_headings(book, sheet):
    sheet.merge_range("A1:A2", "name", book.add_format())
    sheet.write_row("B1", ["Capacity", "count", "Forced outage rate"])
    sheet.write_row("B2", ["MW", "-", "%"])
    sheet.write_row("A3", ["B", 200, 1, 2])


# What each sheet gives: unit B's capacity, count and rate with words of the notes, or else words of the error.
CASES = {
    merged: ((200, 3, 0.02), []),
    merged_across: "merged",
    percent_cells: ((200, 1, 0.002), []),
    percent_as_a_label: ((200, 1, 0.002), []),
    hidden: ((200, 1, 0.02), ["rows are hidden, but were read with the others: 3.", "others: count."]),
    error: "row 2 (B), column count: cell C3 shows an error",
    formula_with_its_value: ((100, 1, 0.02), []),
    errors_beside_the_table: ((200, 1, 0.02), None),
    date_as_a_number: "date",
    two_rows_of_headings: ((200, 1, 0.02), []),
}


def written(fill):
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        settings, units = book.add_worksheet("study"), book.add_worksheet("units")
        for line, row in enumerate([("format", 1), ("kind", "generation"), ("peak_mw", 900)]):
            settings.write_row(line, 0, row)
        for line, row in enumerate([HEADINGS, ("A", 800, 3, 0.04), ("B", 200, None, 0.02)]):
            units.write_row(line, 0, row)
        fill(book, units)
    return file.getvalue()


def check(fill, name, content):
    if isinstance(CASES[fill], str):
        refusal(lambda: open_files({name: content}).study(), CASES[fill])
        return
    numbers, words = CASES[fill]
    study = open_files({name: content}).study()
    unit = study.units[-1]
    assert (unit.capacity_mw, unit.count, unit.forced_outage_rate) == numbers
    if words is not None:
        assert [word in note for word, note in zip(words, study.notes, strict=True)] == [True] * len(words)


@pytest.mark.parametrize("name", ["study.xlsx", "study.xlsm"])
@pytest.mark.parametrize("fill", CASES)
def test_as_a_script_wrote_it(fill, name):
    check(fill, name, written(fill))


def test_a_formula_that_a_script_could_not_calculate_is_refused():
    refusal(lambda: open_files({"s.xlsx": written(formula_of_a_script)}), "row 2 (B), column count", "formula but no")


@pytest.fixture(scope="module")
def resaved(tmp_path_factory):
    """Every case and an example of each kind, as LibreOffice saves it in each format."""
    if not shutil.which("soffice"):
        (pytest.fail if os.environ.get("RELCORE_REQUIRE_PROGRAMS") else pytest.skip)("LibreOffice is not installed")
    folder = tmp_path_factory.mktemp("libreoffice")
    for fill in CASES:
        (folder / f"{fill.__name__}.xlsx").write_bytes(written(fill))
    for name in EXAMPLES:
        relcore.save(relcore.example(name), folder / f"{name}.xlsx")
    relcore.save(TIMED_LOAD, folder / "timed.xlsx")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    for suffix in ("xlsx", "xls", "ods"):
        command = ["soffice", profile, "--headless", "--convert-to", suffix, "--outdir", folder / "out"]
        subprocess.run([*command, *folder.glob("*.xlsx")], check=True, capture_output=True, timeout=600)
    return folder / "out"


TIMED_LOAD = relcore.example("six_units").replace(
    peak_mw=None, low_mw=None, load=[{"mw": 100 + hour, "time": f"2024-01-01 {hour:02}:00"} for hour in range(24)]
)


def to_15_digits(data):
    """LibreOffice keeps no more."""
    if isinstance(data, dict):
        return {key: to_15_digits(value) for key, value in data.items()}
    if isinstance(data, list):
        return [to_15_digits(value) for value in data]
    return pytest.approx(data, rel=1e-14) if isinstance(data, float) else data


@pytest.mark.slow
def test_as_libreoffice_saved_it(resaved):
    for suffix in ("xlsx", "xls", "ods"):
        for fill in CASES:
            check(fill, f"study.{suffix}", (resaved / f"{fill.__name__}.{suffix}").read_bytes())
        for name in EXAMPLES:
            assert relcore.load(resaved / f"{name}.{suffix}").to_dict() == to_15_digits(relcore.example(name).to_dict())
        assert relcore.load(resaved / f"timed.{suffix}") == TIMED_LOAD

    @given(randoms)
    def damage_is_refused_or_harmless(rng):
        for suffix in ("xls", "ods"):
            content = bytearray((resaved / f"bridge.{suffix}").read_bytes())
            for _ in range(rng.randint(1, 20)):
                content[rng.randrange(len(content))] = rng.randrange(256)
            with contextlib.suppress(relcore.InputError):
                assert open_files({f"s.{suffix}": bytes(content)}).study().kind == "network"

    damage_is_refused_or_harmless()


def test_a_row_repeated_past_the_limits_is_refused():
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table")
    )
    cell = '<table:table-cell table:number-columns-repeated="1000" office:value-type="float" office:value="1"/>'
    row = f'<table:table-row table:number-rows-repeated="1000000">{cell}</table:table-row>'
    table = f'<table:table table:name="study">{row}</table:table>'
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("content.xml", f"<office:d {spaces}>{table}</office:d>")
    refusal(lambda: open_files({"s.ods": file.getvalue()}), "1,000,000")


@pytest.mark.parametrize("suffix", [".yaml", ".json", ".xlsx"])
def test_notes_outlive_saving_and_reach_every_result(suffix):
    study = open_files({"plant.xlsx": written(hidden)}).study()
    again = open_files({f"again{suffix}": study_content(study, suffix)}).study()
    assert len(again.notes) == 2
    assert again == study
    assert again.run().warnings == again.replace(peak_mw=800).run().warnings == list(study.notes)
    assert again.replace(notes="").run().warnings == []
