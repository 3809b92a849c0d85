import csv
import io
import json
import zipfile

import openpyxl
import pytest

import relcore
from relcore.columns import tables_of
from relcore.formats import limits
from relcore.formats.files import open_files
from relcore.kinds import KINDS

from support import HOSTILE_NAMES, hostile_feeder, refusal

HEAD = "format: 1\nkind: network\nsource: a\ntarget: b\n"
LINK = "components: [{name: X, from: a, to: b, reliability: 0.9}]\n"


def opened(content, name="study.yaml", **beside):
    return open_files({name: content.encode() if isinstance(content, str) else content} | beside).study()


def test_yaml_reads_exponents_as_numbers_and_names_as_text():
    rows = "".join(f"- {{name: {name}, from: a, to: b, unreliability: 1e-6}}\n" for name in ("no", "007", "1.10"))
    study = opened(f"{HEAD}components:\n{rows}")
    assert [(row.name, row.unreliability) for row in study.components] == [("no", 1e-6), ("007", 1e-6), ("1.10", 1e-6)]


@pytest.mark.parametrize("suffix", [".yaml", ".json", ".xlsx"])
def test_names_stay_as_they_are(tmp_path, suffix):
    relcore.save(hostile_feeder(), path := tmp_path / f"study{suffix}")
    assert relcore.load(path) == hostile_feeder()


def test_names_are_never_formulas_in_a_spreadsheet(tmp_path):
    study = hostile_feeder()
    for name, what in {"study.xlsx": study, "results.xlsx": study.run()}.items():
        relcore.save(what, tmp_path / name)
        cells = [cell for sheet in openpyxl.load_workbook(tmp_path / name) for row in sheet for cell in row]
        assert {cell.value for cell in cells} >= set(HOSTILE_NAMES)
        assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]
    relcore.save(study.run(), tmp_path / "results.csv")
    with (tmp_path / "results.load_points.csv").open(encoding="utf-8-sig") as file:
        assert "'=SUM(A1)" in [row["name"] for row in csv.DictReader(file)]


def test_results_keep_every_digit(tmp_path):
    found = relcore.compare(relcore.example("four_load"), samples=1000, seed=1)
    saidi = found.results["monte_carlo"]["saidi"]
    relcore.save(found, tmp_path / "r.xlsx")
    assert ("monte_carlo", "saidi", saidi.value, saidi.unit, saidi.std_error, saidi.low, saidi.high) in list(
        openpyxl.load_workbook(tmp_path / "r.xlsx")["indices"].values
    )
    relcore.save(found.results["monte_carlo"], tmp_path / "r.json")
    assert json.loads((tmp_path / "r.json").read_text())["indices"]["saidi"]["value"] == saidi.value


def test_a_failed_save_leaves_the_old_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "study.yaml").write_text("old")
    monkeypatch.setattr("os.fsync", full)
    refusal(lambda: relcore.save(relcore.example("bridge"), path), "No space")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("study.yaml", "old")]


@pytest.mark.parametrize("kind", KINDS)
def test_a_filled_template_is_a_study(tmp_path, kind):
    study = next(s for name in relcore.example_names() if (s := relcore.example(name)).kind == kind)
    relcore.save_template(kind, path := tmp_path / "template.xlsx")
    book, data = openpyxl.load_workbook(path), study.to_dict()

    def cell(heading, row):
        value = row.get(heading.split(" (")[0])
        return "; ".join(map(str, value)) if isinstance(value, list) else value

    for name, value, _ in list(book["study"].rows)[1:]:
        value.value = cell(name.value, data)
    for table, columns in tables_of(KINDS[kind]).items():
        sheet, headings = book[table], [heading.value for heading in book[table][1]]
        assert all(column.unit in heading for column, heading in zip(columns.values(), headings, strict=True))
        assert len(sheet.data_validations.dataValidation) == sum(c.type in ("choice", "flag") for c in columns.values())
        for row in data.get(table, ()):
            sheet.append([cell(heading, row) for heading in headings])
    book.save(path)
    assert relcore.load(path) == study


def zipped(parts):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


def far_cell():
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.title = "study"
    book.active["XFD1000000"] = 1
    book.save(file)
    return file.getvalue()


ALIASES = "a0: &a0 [x, x]\n" + "".join(f"a{k + 1}: &a{k + 1} [{f'*a{k}, ' * 9}]\n" for k in range(12))
ENTITIES = '<!DOCTYPE a [<!ENTITY b "bb"><!ENTITY c "&b;&b;">]><opsa-mef>&c;</opsa-mef>'
REFUSED = {
    "a key twice": (lambda: opened(HEAD + LINK + "source: c"), "twice"),
    "a JSON key twice": (lambda: opened('{"kind": "network", "kind": "feeder"}', "s.json"), "twice"),
    "an unknown key": (lambda: opened(HEAD + LINK + "mision_hours: 1"), "mission_hours"),
    "a newer format": (lambda: opened(HEAD.replace("1", "2") + LINK), "reads format 1"),
    "NaN": (lambda: opened(HEAD + LINK.replace("0.9", ".nan")), "reliability"),
    "infinity": (lambda: opened(HEAD + LINK + "mission_hours: 1e999"), "mission_hours"),
    "a tag": (lambda: opened(HEAD + "title: !!python/name:os.getcwd"), "tag"),
    "aliases": (lambda: opened(HEAD + ALIASES), "aliases"),
    "nested YAML": (lambda: opened(HEAD + "title: " + "[" * 100_000), "nest"),
    "nested JSON": (lambda: opened("[" * 100_000, "s.json"), "nest"),
    "nested XML": (lambda: opened("<opsa-mef>" + "<and>" * 100_000, "s.xml"), "nest"),
    "XML entities": (lambda: opened(ENTITIES, "s.xml"), "entit"),
    "file size": (lambda: opened(b" " * (limits.FILE_BYTES + 1)), "64 MB"),
    "rows": (lambda: opened(HEAD + "components: c.csv", **{"c.csv": b"name\n" + b"x\n" * 600_000}), "500,000 rows"),
    "workbook expansion": (lambda: opened(zipped({"a": bytes(limits.WORKBOOK_BYTES + 1)}), "s.xlsx"), "unpacked"),
    "a far cell": (lambda: opened(far_cell(), "s.xlsx"), "stray"),
    "not a workbook": (lambda: opened("name,x", "s.xlsx"), "not an .xlsx"),
    "an uploaded script": (lambda: opened("clear", "s.dss"), "cannot be uploaded"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_refused(case):
    refusal(*REFUSED[case])


def test_a_study_reaches_only_its_own_files(tmp_path, monkeypatch):
    (table := tmp_path / "c.csv").write_text("name,from,to,reliability\nX,a,b,0.9\n")
    monkeypatch.chdir(tmp_path)
    for name in (table, "c.csv"):
        refusal(lambda name=name: opened(f"{HEAD}components: {name}"), "did not come with")
    assert opened(HEAD + "components: data/c.csv", **{"c.csv": table.read_bytes()}) == opened(HEAD + LINK)
    (folder := tmp_path / "study").mkdir()
    (folder / "s.yaml").write_text(HEAD + "components: ../c.csv")
    refusal(lambda: relcore.load(folder / "s.yaml"), "study's folder")
