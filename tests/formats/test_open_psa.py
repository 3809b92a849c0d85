import math

import pytest

from relcore.formats.files import open_files

from support import refusal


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
