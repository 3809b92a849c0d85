"""A generating system: its units stacked beside its load duration curve."""

from collections.abc import Mapping

import numpy as np

from relcore.drawings.canvas import Canvas, Drawing, shortened
from relcore.power.generation import Generation
from relcore.power.generation.system import System
from relcore.result import Result

_WIDTH, _HEIGHT, _STACK = 290, 300, 130
_MOST_BLOCKS = 60


def draw(study: Generation, results: Mapping[str, Result]) -> Drawing:
    system, canvas = System.of(study), Canvas()
    loads = np.sort(system.load - system.renewables)[::-1].clip(0)
    peak, per_mw = float(loads[0]), -1j * _HEIGHT / (max(system.installed_mw, float(loads[0])) or 1)
    shares = np.linspace(0, 1, 150)
    curve = loads[np.minimum(shares * len(loads), len(loads) - 1).astype(int)]
    canvas.line(0j, *(shares * _WIDTH + curve * per_mw).tolist(), _WIDTH, style="tint accent", closed=True)
    canvas.label(
        _WIDTH / 2 - 14j, "Load" + (" less wind and solar" if system.renewables.any() else ""), "accent inside"
    )
    canvas.label(_WIDTH / 2 + 13j, "Share of the year, from 0 to 100%", "soft")
    canvas.label(-6 + peak * per_mw, f"{peak:,.4g}" if peak < 1e4 else f"{peak:,.0f}", "accent", "end")
    canvas.label(-6 + 0j, "0 MW", "soft", "end")

    units, below, middle = sorted(study.units, key=lambda unit: -unit.capacity_mw), 0.0, _WIDTH + 16 + _STACK / 2
    blocks = [
        ((f"{u.count} × " if u.count > 1 else "") + shortened(u.name, 13), u.capacity_mw * u.count) for u in units
    ]
    if len(blocks) > _MOST_BLOCKS:
        blocks = [(f"{sum(unit.count for unit in units):,} units", system.installed_mw)]
    for name, mw in blocks:
        canvas.box(centre := middle + (below + mw / 2) * per_mw, _STACK, abs(mw * per_mw), "paper soft")
        if abs(mw * per_mw) >= 12:
            canvas.label(centre, name, "inside")
        below += mw
    canvas.line(peak * per_mw, middle + _STACK / 2 + 6 + peak * per_mw, style="warm dashed thin")
    canvas.label(middle + below * per_mw - 11j, f"{below:,.6g} MW installed", "bold")
    return canvas.finish(f"The reserve margin is {100 * (below / peak - 1):.1f}% of the peak." if peak else "")
