"""Which compiled variant of the kernels runs."""

import os

from relcore import _core
from relcore.errors import InputError, not_one_of

SETTING = "RELCORE_SIMD"
_NAMES = ("baseline", "avx2", "avx512")


def instruction_sets() -> tuple[str, ...]:
    """The instruction sets that this processor can run, the fastest last."""
    return _NAMES[: _core.BEST_ISA + 1]


def instruction_set() -> str:
    """The instruction set in use: the fastest, unless the environment variable RELCORE_SIMD names another."""
    offered = instruction_sets()
    chosen = os.environ.get(SETTING, "").strip().lower() or offered[-1]
    if chosen not in offered:
        raise InputError(f"{SETTING}: {not_one_of(chosen, 'an instruction set of this processor', offered)}")
    return chosen


def isa() -> int:
    """The instruction set in use, as the number that the core knows it by."""
    return _NAMES.index(instruction_set())
