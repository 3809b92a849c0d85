import math

import pytest

import relcore
from relcore.formats.files import open_files
from relcore.formats.saving import study_content

from support import near, refusal


def tree(body):
    return open_files({"tree.xml": f"<opsa-mef>{body}</opsa-mef>".encode()}).study()


def one_event(expression):
    return tree(
        f"""<define-fault-tree name="T"><define-gate name="Top"><basic-event
        name="A"/></define-gate></define-fault-tree>
        <model-data><define-basic-event name="A">{expression}</define-basic-event>
        <define-parameter name="rate"><mul><float value="2e-5"/><int
        value="2"/></mul></define-parameter></model-data>"""
    )


@pytest.mark.parametrize(
    ("expression", "probability"),
    [
        ('<exponential><parameter name="rate"/><system-mission-time/></exponential>', -math.expm1(-4e-5 * 8760)),
        ('<exponential><parameter name="rate"/><float value="100"/></exponential>', -math.expm1(-4e-3)),
        ('<uniform-deviate><float value="0.1"/><float value="0.3"/></uniform-deviate>', 0.2),
        ('<lognormal-deviate><float value="0.01"/><float value="3"/><float value="0.95"/></lognormal-deviate>', 0.01),
        ('<beta-deviate><float value="1"/><float value="3"/></beta-deviate>', 0.25),
    ],
)
def test_expressions(expression, probability):
    assert one_event(expression).run()["probability"].value == pytest.approx(probability)


def test_components_nested_formulas_and_house_events():
    study = tree(
        """<define-fault-tree name="T">
        <define-gate name="Top"><or><gate name="Train.G"/>
            <and><event name="A"/><not><event name="B"/></not><house-event name="On"/></and></or></define-gate>
        <define-component name="Train" role="private">
            <define-gate name="G"><atleast min="2"><event name="A"/><event name="B"/><event
            name="C"/></atleast></define-gate> <define-basic-event name="A"><float value="0.5"/></define-basic-event>
            <define-basic-event name="C"><float value="0"/></define-basic-event>
        </define-component>
        <define-basic-event name="A"><float value="0.1"/></define-basic-event>
        <define-basic-event name="B"><float value="0.2"/></define-basic-event>
        <define-house-event name="On"><constant value="true"/></define-house-event></define-fault-tree>"""
    )
    assert study.run()["probability"].value == pytest.approx(0.2 * 0.5 + 0.8 * 0.1)


def test_what_is_not_supported_is_named():
    refusal(lambda: one_event('<extern-function name="f"/>'), "extern-function")
    refusal(lambda: tree('<define-substitution name="S"/>'), "define-substitution")
    refusal(lambda: one_event('<parameter name="absent"/>'), "absent")


def call(tag, *arguments):
    inner = "".join(own if isinstance(own, str) else f'<float value="{own}"/>' for own in arguments)
    return f"<{tag}>{inner}</{tag}>"


TIME = "<system-mission-time/>"
LAWS = {
    "half the time": (call("exponential", 1e-4, call("div", TIME, 2)), lambda t: -math.expm1(-5e-5 * t), True),
    "Weibull": (call("Weibull", 9e3, 2, 0, call("mul", 3, TIME)), lambda t: -math.expm1(-((t / 3e3) ** 2)), True),
    "no repair": (call("GLM", 0, 1e-4, 0, TIME), lambda t: -math.expm1(-1e-4 * t), True),
    "shifted": (call("Weibull", 9e3, 2, 100, TIME), lambda t: -math.expm1(-((max(t - 100, 0) / 9e3) ** 2)), False),
    "repaired": (call("GLM", 0.5, 1e-3, 0.009, TIME), lambda t: 0.1 + 0.4 * math.exp(-0.01 * t), False),
    "linear": (call("add", 0.01, call("mul", '<parameter name="rate"/>', TIME)), lambda t: 0.01 + 4e-5 * t, False),
    "by hand": (call("sub", 1, call("exp", call("mul", -1e-4, TIME))), lambda t: 1 - math.exp(-1e-4 * t), False),
    "mean": (
        call("mean", 0.1, 0.2, call("min", 1, call("div", TIME, 1e3))),
        lambda t: (0.3 + min(1, t / 1e3)) / 3,
        False,
    ),
}


@pytest.mark.parametrize("name", LAWS)
@pytest.mark.parametrize("hours", [24, 500, 8760])
def test_every_law_follows_the_mission_time(name, hours):
    expression, law, is_a_life = LAWS[name]
    study = one_event(expression).replace(mission_hours=hours)
    result = study.run()
    assert result["probability"].value == pytest.approx(law(hours))
    assert ("reliability" in result, result.warnings) == (is_a_life, [])
    assert near(study.run("monte_carlo", samples=20_000, seed=1)["probability"], law(hours))
    curve = result.tables["over_time"]
    assert curve["unreliability" if is_a_life else "unavailability"].tolist() == pytest.approx(curve["hours"].map(law))

    saved = study_content(study, ".xml")
    assert open_files({"tree.xml": saved}).study().events == study.events
    as_others_read_it = open_files({"tree.xml": saved.replace(b'name="life"', b'name="other"')}).study()
    assert as_others_read_it.top_probability() == pytest.approx(law(hours))


def test_a_parameter_may_hold_the_mission_time_or_a_whole_law():
    study = tree(
        f"""<define-gate name="Top"><basic-event name="A"/></define-gate>
        <define-basic-event name="A"><parameter name="law"/></define-basic-event>
        <define-parameter name="law">{call("exponential", 1e-4, '<parameter name="hours"/>')}</define-parameter>
        <define-parameter name="hours">{TIME}</define-parameter>"""
    )
    assert study.events[0].life == {"failures_per_hour": 1e-4}


@pytest.mark.parametrize(
    ("text", "words"),
    [("t / 10", "from 0 to 1"), ("x * t", "'x' is not allowed"), ("1 -", "cannot be read"), ("t.real", "not allowed")],
)
def test_bad_formulas_of_time(text, words):
    events = [{"name": "A", "probability_formula": text}]
    refusal(lambda: one_event(call("div", TIME, 1e5)).replace(events=events), "row 1", "probability_formula", words)


def scoped(reference):
    return tree(
        f"""<define-fault-tree name="T">
        <define-gate name="Top"><gate name="Inner"/></define-gate>
        <define-basic-event name="A" role="private"><float value="0.1"/></define-basic-event>
        <define-basic-event name="Own" role="private"><float value="0.4"/></define-basic-event>
        <define-component name="C">
            <define-gate name="Inner">{reference}</define-gate>
            <define-house-event name="B" role="private"><constant value="true"/></define-house-event>
        </define-component></define-fault-tree>
        <model-data><define-basic-event name="A"><float value="0.2"/></define-basic-event>
        <define-basic-event name="B"><float value="0.3"/></define-basic-event></model-data>"""
    )


@pytest.mark.parametrize(
    ("reference", "probability"),
    [
        ('<basic-event name="A"/>', 0.2),
        ('<basic-event name="T.A"/>', 0.1),
        ('<basic-event name="B"/>', 0.3),
        ('<event name="B" type="basic-event"/>', 0.3),
        ('<event name="B"/>', 1),
        ('<house-event name="B"/>', 1),
    ],
)
def test_a_reference_finds_its_own_type_and_only_its_own_containers_private_names(reference, probability):
    assert scoped(reference).top_probability() == probability


def test_references_that_find_nothing_say_why():
    refusal(lambda: scoped('<gate name="A"/>'), "but that is a basic-event")
    refusal(lambda: scoped('<event name="Own"/>'), "private", "T.Own")


@pytest.mark.parametrize("unit", ["years", "years-1", "fit", "days"])
def test_a_unit_is_refused_wherever_it_stands(unit):
    refusal(lambda: one_event(f'<parameter name="rate" unit="{unit}"/>'), unit)
    refusal(lambda: one_event(call("exponential", 0.02, f'<system-mission-time unit="{unit}"/>')), unit)
    assert one_event('<parameter name="rate" unit="hours-1"/>').top_probability() == pytest.approx(4e-5)


def test_a_group_from_another_program_splits_the_probability():
    study = tree(
        f"""<define-gate name="Top"><and><event name="A"/><event name="B"/></and></define-gate>
        <define-CCF-group name="G" model="beta-factor">
        <members><basic-event name="A"/><basic-event name="B"/></members>
        <distribution>{call("exponential", 1e-3, TIME)}</distribution>{call("factor", 0.1)}</define-CCF-group>"""
    )
    for hours, warnings in ((24, 0), (2000, 1)):
        q = -math.expm1(-1e-3 * hours)
        result = study.replace(mission_hours=hours).run()
        assert result["probability"].value == pytest.approx(1 - (1 - 0.1 * q) * (1 - (0.9 * q) ** 2))
        assert len(result.warnings) == warnings


@pytest.mark.parametrize("life", [{"mttf_hours": 500}, {"weibull_shape": 2, "weibull_scale_hours": 500}])
def test_saving_keeps_the_repair_data(life):
    study = relcore.example("cooling_system")
    study = study.replace(events=[*study.to_dict()["events"][:-1], {"name": "Valve", "repair_hours": 12, **life}])
    again = open_files({"tree.xml": study_content(study, ".xml")}).study()
    assert (set(again.events), again.mission_hours, again.notes) == (set(study.events), None, ())


def test_a_law_that_was_edited_after_saving_overrules_the_saved_life():
    study = one_event('<float value="0.1"/>').replace(events=[{"name": "A", "mttf_hours": 4, "repair_hours": 1}])
    edited = open_files({"tree.xml": study_content(study, ".xml").replace(b'"0.25"', b'"1.0"')}).study()
    assert edited.top_probability() == pytest.approx(0.5)
    assert "no longer agrees" in edited.notes[0]
