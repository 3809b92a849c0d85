"""Speed and memory beside peers, in one run. `python -m benchmarks --help` lists the parts."""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
