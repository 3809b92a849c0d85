"""State enumeration: the indices as sums over the likeliest states. The equations are in docs/composite.md."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from relcore.columns import HOURS_PER_YEAR
from relcore.common.arrays import Floats
from relcore.errors import AnalysisError
from relcore.power.composite.effects import SYSTEM_ROW, Effects, effects_of
from relcore.power.composite.grid import Grid, grid_of
from relcore.power.composite.inputs import CompositeInputs
from relcore.power.composite.states import States, likeliest
from relcore.result import Answer, Estimate

# The number of states trades the width of the bounds for time. The work is the states times the size of the grid.
_FIRST_STATES = 2**13
_FEWEST_STATES = 1000
_MOST_STATES = 2**19
_WORK = 3e7
_VARYING_LOAD_COST = 3  # a state is then judged at several levels
_MAX_ORDER_ALLOWANCE = 4  # a user who names an order gets so many times the work

# The probability left unexamined, as a share of the LOLP: enough to stop at the first states, and enough for a warning.
_SETTLED = 1e-6
_NOTABLE = 0.01
_ROUNDING = 1e-15

_CONTINGENCIES_LISTED = 100
_LOADS_NAMED = 10  # in a warning
_CREDIBLE = 1e-8  # the least probability of a state in the table of maxima
_DECIMALS_COMPARED = 6  # states that agree to so many decimals are equally bad
_ENTRIES_AT_ONCE = 4e6  # of a sparse matrix, which bounds the memory


def solve(study: CompositeInputs, screened: bool = True) -> Answer:
    """Examine the likeliest states, and give the indices with bounds for the states that were left out."""
    grid = grid_of(study, screened)
    enumeration = _enumerate(grid, study.max_order)
    unexamined = enumeration.states.unexamined
    by_row = enumeration.indices_by_row()

    indices = {name: values[SYSTEM_ROW] for name, values in by_row.items()}
    for name, (base_index, factor) in bulk_indices(grid).items():
        if base_index in indices:
            indices[name] = indices[base_index] * factor
    indices["unexamined_probability"] = unexamined
    indices["lolp_upper"] = min(indices["lolp"] + unexamined, 1.0)
    indices["eens_upper_mwh"] = indices["eens_mwh"] + unexamined * grid.mean_mw * grid.hours
    indices["states"] = len(enumeration.states)

    of_loads = {name: values[SYSTEM_ROW + 1 :] for name, values in by_row.items()}
    load_points = pd.DataFrame({"name": grid.load_names, **of_loads}).iloc[grid.load_rows]
    tables = {
        "load_points": load_points.reset_index(drop=True),
        "contingencies": enumeration.contingencies(),
        "maxima": enumeration.maxima(),
    }
    estimates = {name: Estimate(value) for name, value in indices.items()}
    return Answer(estimates, tables, grid.warnings + enumeration.warnings(study.max_order))


def bulk_indices(grid: Grid) -> dict[str, tuple[str, float]]:
    """The indices that are per MW of peak load. Each is another index times a factor."""
    return {
        "bulk_interruption": ("load_curtailed_mw_per_year", 1 / grid.peak_mw),
        "bulk_energy_curtailment": ("eens_mwh", 1 / grid.peak_mw),
        "severity_minutes": ("eens_mwh", 60 / grid.peak_mw),
    }


def _enumerate(grid: Grid, max_order: int | None) -> "_Enumeration":
    """Try a few states first, and as many as the work allows if those leave too much unexamined."""
    work_per_state = len(grid.load) + len(grid.lines) + len(grid.items.names)
    if grid.lowest < 1:
        work_per_state *= _VARYING_LOAD_COST
    work = _WORK if max_order is None else _WORK * _MAX_ORDER_ALLOWANCE
    most = int(np.clip(work / work_per_state, _FEWEST_STATES, _MOST_STATES))
    if max_order is None and most > _FIRST_STATES:
        first_try = _Enumeration.of(grid, _FIRST_STATES, max_order)
        states = first_try.states
        if not states.cut_short or states.unexamined <= _SETTLED * first_try.lolp[SYSTEM_ROW]:
            return first_try
    return _Enumeration.of(grid, most, max_order)


@dataclass(frozen=True, eq=False)
class _Enumeration:
    """The examined states and their effects. A value by row has the system first, and then each load."""

    grid: Grid
    states: States
    effects: Effects

    @classmethod
    def of(cls, grid: Grid, most: int, max_order: int | None) -> "_Enumeration":
        states = likeliest(grid.items, most, max_order)
        if not len(states):
            raise AnalysisError("No state has so few outages. Raise max_order, or clear it.")
        return cls(grid, states, effects_of(grid, states))

    @property
    def _row_count(self) -> int:
        return len(self.grid.shed_order) + 1

    @cached_property
    def _departure_rates(self) -> Floats:
        return self.states.departure_rates(self.grid.items)

    @cached_property
    def lolp(self) -> Floats:
        return self._expected(self.effects.chance)

    def _expected(self, values: Floats) -> Floats:
        """By row, the sum over the states of their probabilities times a value for each effect."""
        weighted = self.states.probability[self.effects.state] * values
        return np.bincount(self.effects.row, weighted, self._row_count).astype(float)

    @np.errstate(divide="ignore", invalid="ignore")
    def indices_by_row(self) -> dict[str, Floats]:
        """Every index that the system and the load points both have."""
        effects = self.effects
        hours = self.grid.hours
        lole = self.lolp * hours
        eens = self._expected(effects.mean_mw) * hours
        indices = {"lolp": self.lolp, "lole_hours": lole, "eens_mwh": eens}
        if self.grid.items.have_frequencies:
            departures_a_year = self._departure_rates[effects.state] * hours
            lolf = self._crossings_per_hour() * hours + self._expected(effects.onsets)
            curtailments = self._expected(effects.chance * departures_a_year)
            curtailed_mw = self._expected(effects.mean_mw * departures_a_year)
            indices["lolf_per_year"] = lolf
            indices["mean_duration_hours"] = lole / lolf
            indices["state_frequency_per_year"] = curtailments
            indices["load_curtailed_mw_per_year"] = curtailed_mw
            indices["mean_curtailment_mw"] = curtailed_mw / curtailments
            indices["mean_curtailment_mwh"] = eens / curtailments
            indices["mean_curtailment_hours"] = lole / curtailments
        indices["isolation_eens_mwh"] = self._expected(effects.isolated_mw) * hours
        indices["isolation_share"] = indices["isolation_eens_mwh"] / eens
        return indices

    def _crossings_per_hour(self) -> Floats:
        """By row, how often a failure or a repair begins a curtailment.

        Between two states that are one outage apart, the flows are equal each way. One of the two is a crossing into
        failure, for as much of the year as the states' chances of a curtailment differ. So an outage that relieves
        the grid is counted rightly too.
        """
        from scipy.sparse import csr_array

        states = self.states
        effects = self.effects
        chances = csr_array((effects.chance, (effects.state, effects.row)), (len(states), self._row_count))
        fails = np.diff(chances.indptr) > 0
        before_repair = states.owner
        after_repair = states.one_repair_away(self.grid.items)
        flows = states.probability[before_repair] * states.counts * self.grid.items.repair_rates[states.items]
        pairs = np.flatnonzero((after_repair >= 0) & (fails[before_repair] | fails[after_repair]))
        entries = len(pairs) * chances.nnz / max(fails.sum(), 1)
        crossings = np.zeros(self._row_count)
        for part in np.array_split(pairs, int(entries / _ENTRIES_AT_ONCE) + 1):
            differences = abs(chances[before_repair[part]] - chances[after_repair[part]])
            crossings += np.asarray(flows[part] @ differences)
        return crossings

    def contingencies(self) -> pd.DataFrame:
        """The states that add most to the system's EENS."""
        effects = self.effects
        of_system = np.flatnonzero(effects.row == SYSTEM_ROW)
        energy = self.states.probability[effects.state[of_system]] * effects.mean_mw[of_system] * self.grid.hours
        largest = np.argsort(-energy, kind="stable")[:_CONTINGENCIES_LISTED]
        listed = effects.state[of_system[largest]]
        table = pd.DataFrame({"outages": [self.states.describe(self.grid.items, state) for state in listed]})
        table["probability"] = self.states.probability[listed]
        if self.grid.items.have_frequencies:
            table["frequency_per_year"] = table["probability"] * self._departure_rates[listed] * HOURS_PER_YEAR
        table["curtailed_mw"] = effects.most_mw[of_system[largest]]
        table["eens_mwh"] = energy[largest]
        table["share"] = energy[largest] / energy.sum()
        return table

    def maxima(self) -> pd.DataFrame:
        """By row, the worst credible state in load, energy and time. Of equally bad states, the likeliest is named."""
        credible = self.states.probability[self.effects.state] > _CREDIBLE
        state = self.effects.state[credible]
        row = self.effects.row[credible]
        measures = {"max_mw": self.effects.most_mw[credible]}
        if self.grid.items.have_frequencies:
            with np.errstate(divide="ignore"):
                mean_hours = 1 / self._departure_rates[state]
            measures["max_mwh"] = measures["max_mw"] * mean_hours
            measures["max_hours"] = mean_hours

        table = pd.DataFrame({"name": ["System", *self.grid.load_names]})
        for key, values in measures.items():
            worst_first = np.lexsort((-self.states.probability[state], -values.round(_DECIMALS_COMPARED)))
            rows, places = np.unique(row[worst_first], return_index=True)
            worst = worst_first[places]
            outages = [self.states.describe(self.grid.items, number) for number in state[worst]]
            table[key] = pd.Series(values[worst], rows).reindex(table.index, fill_value=0.0)
            table[f"{key}_state"] = pd.Series(outages, rows, dtype=str).reindex(table.index, fill_value="")
        return table.iloc[[SYSTEM_ROW, *self.grid.load_rows + 1]].reset_index(drop=True)

    def warnings(self, max_order: int | None) -> list[str]:
        """What the reader must know about the states that were left out, and about approximate frequencies."""
        states = self.states
        lolp = self.lolp[SYSTEM_ROW]
        warnings = []
        if states.unexamined > _NOTABLE * lolp + _ROUNDING:
            warnings.append(
                f"States with a probability of {states.unexamined:.2g} were not examined, so these values are lower "
                f"bounds: LOLP lies between {lolp:.4g} and {min(lolp + states.unexamined, 1):.4g}. "
                "Use the monte_carlo method."
            )
        if states.cut_short and max_order is not None:
            warnings.append(
                f"There are too many states up to order {max_order}, so only the {len(states):,} likeliest "
                "were examined."
            )
        is_irregular = self._expected(self.effects.chance * self.effects.irregular) > _NOTABLE * self.lolp
        names = [self.grid.load_names[load] for load in np.flatnonzero(is_irregular[SYSTEM_ROW + 1 :])]
        if names and self.grid.items.have_frequencies:
            warnings.append(
                f"A higher load can end the curtailment at {', '.join(names[:_LOADS_NAMED])}, so the LOLF there is "
                "approximate. Use the sequential method."
            )
        return warnings
