"""The analytic methods beside their peers."""

import re
import shutil
import subprocess
import threading
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np

import relcore
from benchmarks import models, peers
from benchmarks.timing import ABSENT, Rows, agree, figure, quickest, timed
from relcore import Study

_SCRAM_SECONDS = 30


def _repyability(study: relcore.Network) -> Callable[[], float]:
    from repyability import Network

    links = {row.name: (row.from_, row.to, 1 - (row.reliability or 0)) for row in study.components}
    return lambda: float(Network(links, study.source, study.target).sf())


def _relcalc(study: relcore.Feeder) -> Callable[[], float]:
    import opendssdirect

    script = ["new circuit.bench bus1=n0 basekv=34.5"]
    for row in study.sections:
        script.append(
            f"new line.{row.name} bus1={row.from_} bus2={row.to} length=1 faultrate={row.rate} pctperm=100 "
            f"repair={row.repair_hours}"
        )
        script += [f"new fuse.{row.name} monitoredobj=line.{row.name} ratedcurrent=1e6"] if row.from_device else []
    script += [f"new load.{row.name} bus1={row.node} kv=34.5 kw=0.01 numcust={row.customers}" for row in study.loads]
    dss = opendssdirect.NewContext()
    dss.Commands([*script, "new energymeter.head line.s1", "set voltagebases=[34.5]", "calcv", "solve"])

    def calculate() -> float:
        dss.Text.Command("relcalc")
        dss.Meters.First()
        return float(dss.Meters.SAIDI())

    return calculate


def races() -> Rows:
    yield "Study", "relcore, s", "Peer", "Peer, s", "Times the peer's speed"
    fused = models.feeder(10_000)
    fused["sections"] = [row | {"from_device": "fuse" if "from_device" in row else None} for row in fused["sections"]]
    cases: list[tuple[str, Study, str, str, Callable[..., Callable[[], float]]]] = [
        ("10 by 10 mesh", relcore.from_dict(models.mesh(10, 10)), "reliability", "RePyability", _repyability),
        ("Feeder of 10,000 sections", relcore.from_dict(fused), "saidi", "OpenDSS RelCalc", _relcalc),
        (
            "1,000 units, 8,760 hours",
            relcore.from_dict(models.generation(1000)),
            "lole_hours",
            "gen-adequacy",
            lambda study: lambda: peers.gen_adequacy_system(study).lole(),
        ),
    ]
    for name, study, index, peer, make in cases:
        ours, value = quickest(study.run), study.run()[index].value
        try:
            agree(value, (calculate := make(study))(), 0.01 * value if peer == "gen-adequacy" else 1e-8 * value)
        except ABSENT:
            yield name, figure(ours), peer, "not installed", ""
        else:
            yield name, figure(ours), peer, figure(theirs := quickest(calculate)), figure(theirs / ours)


def _scram(tree: Path, *options: str) -> tuple[float, float | None]:
    """Its own count of the seconds of analysis, without reading or reporting, and the probability. Its report may list
    billions of sets, so only the head is read."""
    command = ["scram", "--bdd", "--probability", "true", "--ccf", "true", *options, str(tree)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        (alarm := threading.Timer(_SCRAM_SECONDS, process.kill)).start()
        head = process.stdout.read(2**13).decode() if process.stdout else ""
        alarm.cancel()
        process.kill()
    if not (stated := re.search(r'<sum-of-products[^>]*probability="([^"]+)"', head)):
        return _SCRAM_SECONDS, None
    return sum(map(float, re.findall(r"<(?:products|probability|importance)>([^<\s]+)<", head))), float(stated[1])


def trees(folder: Path | None) -> Rows:
    yield "Tree", "Whole analysis: relcore, s", "SCRAM, s", "Probability alone: relcore, s", "SCRAM, s"
    if not folder or not shutil.which("scram"):
        yield "SCRAM is not installed" if folder else "No trees: give --trees", "", "", "", ""
        return
    totals = np.zeros(4)
    for path in sorted(folder.glob("*.xml")):
        with warnings.catch_warnings(action="ignore", category=relcore.InputWarning):
            study = relcore.load(path)
        assert isinstance(study, relcore.FaultTree)
        whole, result = timed(study.run)
        theirs = [_scram(path, "--importance", "true"), _scram(path, "--limit-order", "1")]
        for probability in (found for _, found in theirs if found is not None):
            agree(result["probability"].value, probability, 1e-5 * probability)
        seconds = [whole, theirs[0][0], timed(study.top_probability)[0], theirs[1][0]]
        totals += seconds
        if max(seconds) > 0.5:
            yield path.stem, *(f"over {value}" if value == _SCRAM_SECONDS else figure(value) for value in seconds)
    yield "All, with the quicker ones", *map(figure, totals)
