"""Linear programs, solved by HiGHS."""

from typing import Any

import numpy as np


class LinearProgram:
    """Minimises a cost over variables x that satisfy `matrix` x = 0.

    The variables start free and without cost. A caller changes their bounds and costs through `highs`, and each solve
    goes on from the last one's basis.
    """

    def __init__(self, matrix: Any, **options: float) -> None:
        """Take a sparse matrix, and any options of HiGHS."""
        import highspy

        rows, columns = matrix.shape
        self.highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        settings: dict[str, Any] = {"output_flag": False, "presolve": "off", **options}
        for option, value in settings.items():
            self.highs.setOptionValue(option, value)
        self.highs.addVars(columns, np.full(columns, -np.inf), np.full(columns, np.inf))
        zeros = np.zeros(rows)
        matrix = matrix.tocsr()
        self.highs.addRows(rows, zeros, zeros, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)

    def solve(self) -> bool:
        """Solve, if need be from a fresh start, and return whether the optimum was found."""
        for _ in range(2):
            self.highs.run()
            if self.highs.getModelStatus().name == "kOptimal":
                return True
            self.highs.clearSolver()
        return False


Programme = LinearProgram  # its released name
