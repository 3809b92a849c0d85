"""State enumeration."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from relcore.columns import HOURS_PER_YEAR
from relcore.common.arrays import Floats
from relcore.errors import AnalysisError
from relcore.power.composite.effects import Effects, effects_of
from relcore.power.composite.grid import Grid, grid_of
from relcore.power.composite.states import States, likeliest
from relcore.result import Answer, Estimate

if TYPE_CHECKING:
    from relcore.power.composite.model import Composite

_FIRST_STATES, _MOST_STATES, _WORK = 2**13, 2**19, 3e7
_SETTLED, _NOTABLE = 1e-6, 0.01  # the probability left unexamined, as a share of the LOLP
_LISTED = 100
_CREDIBLE = 1e-8


def solve(study: "Composite", screened: bool = True) -> Answer:
    grid = grid_of(study, screened)
    size = (len(grid.load) + len(grid.lines) + len(grid.items)) * (1 if grid.lowest == 1 else 3)
    most = int(np.clip(_WORK / size * (1 if study.max_order is None else 4), 1000, _MOST_STATES))
    for count in (min(_FIRST_STATES, most), most) if study.max_order is None and most > _FIRST_STATES else (most,):
        if not len((states := likeliest(grid, count, study.max_order)).probability):
            raise AnalysisError("No state has so few outages. Raise max_order, or clear it.")
        effects = effects_of(grid, states)
        lolp = float(states.probability[effects.state] @ (effects.chance * (effects.row == 0)))
        if not states.cut_short or states.unexamined <= _SETTLED * lolp:
            break

    leaving: Floats = np.zeros(len(states.probability)) + grid.departure
    leaving += np.bincount(states.owner, grid.items["departure"][states.items] * states.counts, len(states.probability))
    rows = _rows(grid, states, effects, leaving)
    mean_mw = grid.peak_mw * (grid.levels.mean() - grid.fall * grid.step_hours / 2)
    indices = {name: values[0] for name, values in rows.items()}
    indices |= {name: indices[key] * factor for name, (key, factor) in bulk_indices(grid).items() if key in indices}
    indices |= {
        "unexamined_probability": states.unexamined,
        "lolp_upper": min(lolp + states.unexamined, 1.0),
        "eens_upper_mwh": indices["eens_mwh"] + states.unexamined * mean_mw * grid.hours,
        "states": len(states.probability),
    }
    points = pd.DataFrame({"name": grid.load_names, **{name: values[1:] for name, values in rows.items()}})
    tables = {
        "load_points": points.iloc[grid.load_rows].reset_index(drop=True),
        "contingencies": _contingencies(grid, states, effects, leaving),
        "maxima": _maxima(grid, states, effects, leaving),
    }
    return Answer(
        {name: Estimate(value) for name, value in indices.items()},
        tables,
        _warnings(study, grid, states, effects, rows["lolp"]),
    )


def bulk_indices(grid: Grid) -> dict[str, tuple[str, float]]:
    """Each is another index times a factor."""
    return {
        "bulk_interruption": ("load_curtailed_mw_per_year", 1 / grid.peak_mw),
        "bulk_energy_curtailment": ("eens_mwh", 1 / grid.peak_mw),
        "severity_minutes": ("eens_mwh", 60 / grid.peak_mw),
    }


def _rows(grid: Grid, states: States, effects: Effects, leaving: Floats) -> dict[str, Floats]:
    def total(values: Floats) -> Floats:
        return np.bincount(effects.row, states.probability[effects.state] * values, len(grid.shed_order) + 1).astype(
            float
        )

    hours, per_year = grid.hours, leaving[effects.state] * grid.hours
    rows = {
        "lolp": total(effects.chance),
        "lole_hours": total(effects.chance) * hours,
        "eens_mwh": total(effects.mean_mw) * hours,
    }
    with np.errstate(divide="ignore", invalid="ignore"):
        if grid.timed:
            rows["lolf_per_year"] = _crossings(grid, states, effects) * hours + total(effects.onsets)
            rows["mean_duration_hours"] = rows["lole_hours"] / rows["lolf_per_year"]
            rows["state_frequency_per_year"] = count = total(effects.chance * per_year)
            rows["load_curtailed_mw_per_year"] = total(effects.mean_mw * per_year)
            for unit, key in (("mw", "load_curtailed_mw_per_year"), ("mwh", "eens_mwh"), ("hours", "lole_hours")):
                rows[f"mean_curtailment_{unit}"] = rows[key] / count
        rows["isolation_eens_mwh"] = total(effects.isolated_mw) * hours
        return rows | {"isolation_share": rows["isolation_eens_mwh"] / rows["eens_mwh"]}


def _crossings(grid: Grid, states: States, effects: Effects) -> Floats:
    """Between two states one outage apart the flows are equal each way, and one of the two is a crossing into failure
    for as much of the year as they differ. So an outage that relieves the grid is counted rightly too."""
    from scipy.sparse import csr_array

    chances = csr_array(
        (effects.chance, (effects.state, effects.row)), (len(states.probability), len(grid.shed_order) + 1)
    )
    owner, other, fails = states.owner, states.one_repair_away(grid), np.diff(chances.indptr) > 0
    flows = states.probability[owner] * states.counts * grid.rates[1][states.items]
    pairs = np.flatnonzero((other >= 0) & (fails[owner] | fails[other]))
    parts = np.array_split(pairs, int(len(pairs) * chances.nnz / max(fails.sum(), 1) / 4e6) + 1)
    crossings: list[Any] = [flows[part] @ abs(chances[owner[part]] - chances[other[part]]) for part in parts]
    return np.asarray(sum(crossings))


def _contingencies(grid: Grid, states: States, effects: Effects, leaving: Floats) -> pd.DataFrame:
    own = np.flatnonzero(effects.row == 0)
    energy = states.probability[effects.state[own]] * effects.mean_mw[own] * grid.hours
    top = np.argsort(-energy, kind="stable")[:_LISTED]
    state = effects.state[own[top]]
    return pd.DataFrame(
        {
            "outages": [states.describe(grid, k) for k in state],
            "probability": states.probability[state],
            **(
                {"frequency_per_year": states.probability[state] * leaving[state] * HOURS_PER_YEAR}
                if grid.timed
                else {}
            ),
            "curtailed_mw": effects.most_mw[own[top]],
            "eens_mwh": energy[top],
            "share": energy[top] / energy.sum(),
        }
    )


def _maxima(grid: Grid, states: States, effects: Effects, leaving: Floats) -> pd.DataFrame:
    """Of equally bad states, the likeliest is named."""
    kept = np.flatnonzero(states.probability[effects.state] > _CREDIBLE)
    state, row, mw = effects.state[kept], effects.row[kept], effects.most_mw[kept]
    with np.errstate(divide="ignore"):
        measures = {"max_mw": mw} | (
            {"max_mwh": mw / leaving[state], "max_hours": 1 / leaving[state]} if grid.timed else {}
        )
    table = pd.DataFrame({"name": ["System", *grid.load_names]})
    for key, values in measures.items():
        order = np.lexsort((-states.probability[state], -values.round(6)))
        rows, first = np.unique(row[order], return_index=True)
        worst = dict(zip(rows.tolist(), order[first].tolist(), strict=True))
        table[key] = [float(values[worst[k]]) if k in worst else 0.0 for k in table.index]
        table[f"{key}_state"] = [states.describe(grid, int(state[worst[k]])) if k in worst else "" for k in table.index]
    return table.iloc[[0, *grid.load_rows + 1]].reset_index(drop=True)


def _warnings(study: "Composite", grid: Grid, states: States, effects: Effects, lolp: Floats) -> list[str]:
    warnings = list(grid.warnings)
    if states.unexamined > _NOTABLE * lolp[0] + 1e-15:
        warnings.append(
            f"States with a probability of {states.unexamined:.2g} were not examined, so these values are "
            "lower bounds: LOLP "
            f"lies between {lolp[0]:.4g} and {min(lolp[0] + states.unexamined, 1):.4g}. Use the monte_carlo method."
        )
    if states.cut_short and study.max_order is not None:
        warnings.append(
            f"There are too many states up to order {study.max_order}, so only the "
            f"{len(states.probability):,} likeliest were examined."
        )
    odd = np.bincount(effects.row, states.probability[effects.state] * effects.chance * effects.irregular, len(lolp))
    if grid.timed and (names := [grid.load_names[row - 1] for row in np.flatnonzero(odd > _NOTABLE * lolp) if row]):
        warnings.append(
            f"A higher load can end the curtailment at {', '.join(names[:10])}, so the LOLF there is "
            "approximate. Use the sequential method."
        )
    return warnings
