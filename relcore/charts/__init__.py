"""The dashboard's charts, as Altair objects: they show in Jupyter, and `.save("name.svg")` writes one.

Users' text only ever enters a chart as data.
"""

from relcore.charts.convergence import error_chart, estimate_chart, repeats_chart
from relcore.charts.tables import result_charts, table_charts

__all__ = ["error_chart", "estimate_chart", "repeats_chart", "result_charts", "table_charts"]
