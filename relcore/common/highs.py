"""The linear programmes' solver."""

from typing import Any

import numpy as np


class Programme:
    """Minimises over columns whose rows, a sparse matrix, all equal zero. The columns start free and without cost; a
    caller changes them through `highs`, and each solve goes on from the last one's basis."""

    def __init__(self, matrix: Any, **options: float) -> None:
        import highspy

        rows, columns = matrix.shape
        self.highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        settings: dict[str, Any] = {"output_flag": False, "presolve": "off", **options}
        for option, value in settings.items():
            self.highs.setOptionValue(option, value)
        self.highs.addVars(columns, np.full(columns, -np.inf), np.full(columns, np.inf))
        zeros, matrix = np.zeros(rows), matrix.tocsr()
        self.highs.addRows(rows, zeros, zeros, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)

    def solve(self) -> bool:
        """Whether it found the optimum, if need be from a fresh start."""
        for _ in range(2):
            self.highs.run()
            if self.highs.getModelStatus().name == "kOptimal":
                return True
            self.highs.clearSolver()
        return False
