"""Operations on a study's cells."""

import copy
import doctest

import pytest
from hypothesis import given
from hypothesis import strategies as st

import relcore
from relcore import editing
from relcore.columns import tables_of
from relcore.dashboard.catalogue import KIND_PAGES
from relcore.editing import Location, Retyped
from relcore.formats.files import from_cells
from relcore.kinds import KINDS

from support import refusal, rows

EXAMPLES = [*(entry.first_example for entry in KIND_PAGES.values()), "village_microgrid", "derated_unit"]


def cells_of(name):
    study = relcore.example(name)
    return type(study), editing.cells_of(type(study), study.to_dict())


def differences(before, after):
    """The cells that differ between two versions with the same rows."""
    found = set()
    for key in before.keys() | after.keys():
        if not isinstance(before.get(key), list):
            found |= {(None, 0, key)} if before.get(key) != after.get(key) else set()
            continue
        for number, (old, new) in enumerate(zip(before[key], after[key], strict=True), 1):
            found |= {(key, number, column) for column in old | new if old.get(column) != new.get(column)}
    return found


@pytest.mark.parametrize("module", [editing.cells, editing.rows, editing.naming])
def test_the_examples_in_the_docstrings(module):
    failed, tried = doctest.testmod(module)
    assert tried
    assert not failed


@pytest.mark.parametrize("name", EXAMPLES)
def test_renaming_everything_changes_no_result_and_just_the_cells_listed(name):
    kind, cells = cells_of(name)
    for group in editing.groups(kind):
        for old in editing.names(kind, cells, group):
            renamed = editing.rename(kind, cells, group, old, f"New_{old}".replace(" ", "_").replace("-", "_"))
            assert differences(cells, renamed) == set(editing.uses(kind, cells, group, old))
            cells = renamed
        assert all(new.startswith("New_") for new in editing.names(kind, cells, group))
    before, after = relcore.example(name).run(), from_cells(cells).run()
    assert [e.value for e in after.indices.values()] == pytest.approx(
        [e.value for e in before.indices.values()], nan_ok=True
    )


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_new_name_in_any_cell_changes_that_cell_alone(name):
    kind, cells = cells_of(name)
    untouched = copy.deepcopy(cells)
    for table, columns in tables_of(kind).items():
        for key in (key for key, column in columns.items() if table in cells and (column.defines or column.refers_to)):
            for number in {1, len(cells[table])}:
                edited = editing.set_cells(kind, cells, table, {number: {key: "Elsewhere"}})
                assert differences(cells, edited) == {(table, number, key)}
                assert editing.with_table(kind, cells, table, edited[table]) == edited
    assert cells == untouched


def test_a_load_stays_at_its_node_when_a_section_is_reconnected():
    kind = relcore.Feeder
    data = {
        "sources": ["S"],
        "sections": rows("name from to failures_per_year repair_hours", ("1", "S", "A", 1, 2), ("2", "A", "B", 1, 4)),
        "loads": rows("name node customers average_kw", ("a", "A", 10, 1), ("b", "B", 20, 1)),
    }
    before = editing.cells_of(kind, data)
    cells = editing.reconnect(kind, before, "sections", 2, "to", "C")
    refusal(lambda: from_cells(cells), "loads", "'B'")
    assert editing.retyped_names(kind, before, cells, "sections") == [Retyped("nodes", "B", "C")]
    assert editing.redirect(kind, cells, "nodes", "B", "C") == editing.rename(kind, before, "nodes", "B", "C")

    lateral = {"name": 3, "from": "C", "to": "B", "failures_per_year": 1, "repair_hours": 3, "from_device": "Fuse"}
    cells = editing.add_rows(kind, cells, "sections", [lateral])
    assert not editing.retyped_names(kind, before, cells, "sections")
    assert from_cells(cells).run()["saidi"].value == pytest.approx(2 + 4 + 3 * 20 / 30)


def test_moving_an_end_to_a_node_that_exists_is_not_taken_for_a_rename():
    kind, before = cells_of("series")
    cells = editing.reconnect(kind, before, "components", 4, "to", "n1")
    assert not editing.retyped_names(kind, before, cells, "components")


def test_a_rename_that_would_change_the_study_is_refused():
    kind, cells = cells_of("four_load")
    refusal(lambda: editing.rename(kind, cells, "nodes", "N1", "N2"), "taken")
    refusal(lambda: editing.rename(kind, cells, "nodes", "N1", " "), "blank")
    refusal(lambda: editing.rename(kind, cells, "nodes", "N11", "X"), "'N11'", "'N1'")

    kind = relcore.LimitState
    cells = editing.cells_of(
        kind, {"variables": [{"name": "e"}], "limit_states": [{"expression": "1e5*e - pi*exp(e)"}]}
    )
    refusal(lambda: editing.rename(kind, cells, "variables", "e", "a - b"), "formula")
    refusal(lambda: editing.rename(kind, cells, "variables", "e", "pi"), "taken")
    assert editing.rename(kind, cells, "variables", "e", "x")["limit_states"] == [{"expression": "1e5*x - pi*exp(x)"}]


def test_a_scenario_follows_a_rename():
    study = relcore.example("steel_beam")
    name = study.variables[0].name
    study = study.replace(
        scenarios=[
            {"scenario": "S", "table": "variables", "row": name, "action": "scale", "column": "mean", "value": 2}
        ]
    )
    cells = editing.cells_of(type(study), study.to_dict())
    assert Location("scenarios", 1, "row") in editing.uses(type(study), cells, "variables", name)
    cells = editing.rename(type(study), cells, "variables", name, "Other")
    assert from_cells(cells).scenario("S").variables[0].mean == 2 * study.variables[0].mean


@given(st.integers(1, 5), st.sets(st.integers(1, 5), max_size=4))
def test_a_scenario_keeps_its_row_when_others_are_deleted(target, deleted):
    kind = relcore.Generation
    data = {
        "units": [{"name": "G", "capacity_mw": 100, "forced_outage_rate": 0.1}],
        "load": [{"mw": 10 * number} for number in range(1, 6)],
        "scenarios": [{"scenario": "S", "table": "Load", "row": f"#{target}", "column": "mw", "value": 99}],
    }
    cells = editing.delete_rows(kind, editing.cells_of(kind, data), "load", deleted)
    if target in deleted:
        refusal(lambda: from_cells(cells), "scenarios", "deleted")
    else:
        wanted = [99 if number == target else 10 * number for number in range(1, 6) if number not in deleted]
        assert [step.mw for step in from_cells(cells).scenario("S").load] == wanted


@given(st.data(), st.sampled_from(list(KINDS.values())), st.text(min_size=1).filter(str.strip))
def test_what_is_added_or_set_can_be_taken_back(data, kind, text):
    blank = editing.cells_of(kind, {})
    table = data.draw(st.sampled_from(list(tables_of(kind))))
    key = data.draw(st.sampled_from([key for key, column in tables_of(kind)[table].items() if column.type != "flag"]))
    added = editing.add_rows(kind, blank, table, [{}, {key: text}])
    assert editing.empty_rows(added, table) == [1]
    assert editing.empty_rows(editing.set_cells(kind, added, table, {2: {key: " "}}), table) == [1, 2]
    assert editing.delete_rows(kind, added, table, [2, 1]) == blank
    assert editing.set_setting(kind, editing.set_setting(kind, blank, "title", text), "title", "") == blank


def test_a_place_that_is_not_there_is_refused():
    kind, cells = cells_of("series")
    refusal(lambda: editing.set_cells(kind, cells, "components", {0: {"name": "X"}}), "no row 0")
    refusal(lambda: editing.delete_rows(kind, cells, "components", [5]), "no row 5")
    refusal(lambda: editing.add_rows(kind, cells, "component", [{}]), "'components'")
    refusal(lambda: editing.set_setting(kind, cells, "sorce", "S"), "'source'")
    refusal(lambda: editing.reconnect(kind, cells, "components", 1, "name", "n2"), "not an end")


def test_notes_come_and_go_without_a_trace():
    _, clean = cells_of("series")
    noted = editing.with_notes(editing.with_notes(clean, ["One.", "Two."]), ["One."])
    assert from_cells(noted).notes == editing.notes_of(noted) == ("One.", "Two.")
    assert editing.notes_of(editing.without_note(noted, "One.")) == ("Two.",)
    assert editing.without_note(editing.without_note(noted, "One."), "Two.") == clean
