import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads spin, and the workers already fill the processors

import pytest
from hypothesis import HealthCheck, settings

import relcore

settings.register_profile(
    "quick",
    max_examples=int(os.environ.get("RELCORE_EXAMPLES", "25")),
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


@pytest.fixture(params=relcore.random.instruction_sets())
def each_instruction_set(request, monkeypatch):
    monkeypatch.setenv("RELCORE_SIMD", request.param)
    return request.param
