"""Each sampling kernel beside its peers."""

import os
from collections.abc import Callable
from unittest.mock import patch

import relcore
from benchmarks import in_numpy, models, peers
from benchmarks.timing import ABSENT, Peer, Rows, figure, race
from relcore import Study


def races() -> Rows:
    yield "Study", "relcore, samples/s", "Peer", "Times the peer's speed"

    def row(
        name: str, run: tuple[Study, str, str, int], peer: str, make: Callable[[], Peer], samples: int
    ) -> tuple[str, ...]:
        try:
            rate, ratio = race(*run, make(), samples)
        except ABSENT:
            return name, "", peer, "not installed"
        return name, f"{figure(rate / 1e6)} million", peer, figure(ratio)

    beam = relcore.example("concrete_beam"), "monte_carlo", "pf", 2**27
    yield row("Concrete beam", beam, "NumPy", lambda: in_numpy.beam, 2**23)
    yield row("Concrete beam", beam, "hand-fused C", peers.fused_beam, 2**27)
    yield row("Concrete beam", beam, "OpenTURNS", lambda: peers.openturns(beam[0]), 2**22)
    yield row("Concrete beam", beam, "Pystra", peers.pystra_beam, 5000)
    if "avx2" in relcore.random.instruction_sets():
        with patch.dict(os.environ, RELCORE_SIMD="avx2"):
            found = row("Concrete beam, AVX2 alone", beam, "NumPy", lambda: in_numpy.beam, 2**23)
        yield found
    yield row(
        "Bridge",
        (relcore.example("bridge"), "monte_carlo", "unreliability", 2**30),
        "NumPy",
        lambda: in_numpy.bridge,
        2**25,
    )
    feeder = models.breaker_only_feeder(), "monte_carlo", "saidi", 2**23
    yield row("RBTS Bus 2, years", feeder, "NumPy", lambda: in_numpy.feeder(feeder[0]), 2**19)
    rts = relcore.example("rts79"), "sequential", "lole_hours", 2**18
    yield row("RTS generation, years", rts, "NumPy", lambda: in_numpy.generation(rts[0]), 2**12)
    yield row("RTS generation, years", rts, "gen-adequacy", lambda: peers.gen_adequacy(rts[0]), 2**9)
    for name, grid in {
        "RTS grid at peak": relcore.example("rts79_grid"),
        "RTS grid, ratings at 60%": models.tight_grid(),
    }.items():
        yield row(
            name,
            (grid, "monte_carlo", "eens_mwh", 2**21),
            "HiGHS per state",
            lambda grid=grid: peers.highs_per_state(grid),
            4000,
        )
