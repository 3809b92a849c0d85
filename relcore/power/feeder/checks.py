"""What can be wrong with a feeder."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from relcore.columns import Place, columns_of, placed, repeated_names
from relcore.errors import Fault, Names, quoted
from relcore.power.feeder.rows import SHAPED_REPAIRS, Outages, Resource
from relcore.power.feeder.tree import tree_faults
from relcore.power.feeder.zones import Layout

if TYPE_CHECKING:
    from relcore.power.feeder.model import Feeder

_RATES = (("failures_per_year", "failures_per_km_year"), ("temporary_per_year", "temporary_per_km_year"))
_ONLY_FOR = {
    ("battery", "diesel"): ("energy_kwh", "initial_charge"),
    ("battery",): ("efficiency",),
    ("diesel",): ("start_failure",),
    ("wind", "pv"): ("profile",),
    ("wind",): ("mean_wind_speed", "wind_shape", "cut_in_speed", "rated_speed", "cut_out_speed"),
    ("pv",): ("latitude", "cloud"),
}


def structure_faults(feeder: "Feeder") -> Iterator[Fault]:
    for table in ("sections", "loads", "ties", "types", "microgrids", "resources"):
        yield from repeated_names(table, getattr(feeder, table))
    yield from _rate_faults(feeder)
    yield from _repair_faults(feeder)
    yield from _node_faults(feeder)
    yield from tree_faults(feeder.sources, feeder.sections)
    profiles = Names(row.profile for row in feeder.profiles)
    for table, key, known in (
        ("sections", "type", Names(row.name for row in feeder.types)),
        ("microgrids", "section", Names(row.name for row in feeder.sections)),
        ("resources", "microgrid", Names(row.name for row in feeder.microgrids)),
        ("resources", "profile", profiles),
        ("loads", "profile", profiles),
    ):
        for place, row in placed(table, getattr(feeder, table)):
            if (name := getattr(row, key)) and name not in known:
                yield place.fault(key, f"there is no {key} {quoted(name)}.{known.suggest(name)}")


def _both_forms(place: Place, row: Outages) -> Iterator[Fault]:
    for whole, per_km in _RATES:
        if getattr(row, whole) is not None and getattr(row, per_km) is not None:
            yield place.fault(per_km, f"{whole} is given too. Keep one of the two.")


def _rate_faults(feeder: "Feeder") -> Iterator[Fault]:
    types = {kind.name for kind in feeder.types} | {""}
    for place, kind in placed("types", feeder.types):
        yield from _both_forms(place, kind)
    for (place, given), section in zip(placed("sections", feeder.sections), feeder.full_sections, strict=True):
        yield from _both_forms(place, given)
        if given.type not in types:
            continue
        if section.failures_per_year is None and section.failures_per_km_year is None:
            yield place.fault(
                "failures_per_year", "is missing. Give it, or length_km with failures_per_km_year, or a type."
            )
        for whole, per_km in _RATES:
            if section.length_km is None and getattr(section, per_km) is not None and getattr(section, whole) is None:
                yield place.fault("length_km", f"is missing, and {per_km} needs it.")
        if section.repair_hours is None:
            yield place.fault("repair_hours", "is missing. Give the mean time to repair or replace it.")
        if section.planned_per_year and section.planned_hours is None:
            yield place.fault("planned_hours", "is missing, and planned_per_year needs it.")


def _repair_faults(feeder: "Feeder") -> Iterator[Fault]:
    inherited = bool(feeder.microgrids or feeder.supply_failures_per_year)
    for place, section in placed("sections", feeder.sections):
        family, cov = feeder.repair_shape(section)
        if family not in SHAPED_REPAIRS:
            if section.repair_cov is not None:
                yield place.fault("repair_cov", "applies only to a lognormal, weibull or gamma repair_distribution.")
        elif not cov and section.repair_distribution:
            yield place.fault("repair_cov", f"is missing, and a {family} repair time needs it.")
        elif not cov:
            inherited = True
    if inherited and feeder.repair_distribution in SHAPED_REPAIRS and not feeder.repair_cov:
        yield Fault(f"is missing, and {feeder.repair_distribution} repair times need it.", column="repair_cov")


def _node_faults(feeder: "Feeder") -> Iterator[Fault]:
    ends = [node for section in feeder.sections for node in (section.from_, section.to)]
    on_sections, nodes = Names(ends), Names([*ends, *feeder.sources])
    tied = {node for tie in feeder.ties for node in (tie.from_, tie.to)}
    for source in feeder.sources:
        if source not in on_sections and source not in tied:
            yield Fault(f"no section or tie ends at {quoted(source)}.{on_sections.suggest(source)}", column="sources")
    uses = [(place, "node", load.node) for place, load in placed("loads", feeder.loads)]
    uses += [(place, "node", point.node) for place, point in placed("coordinates", feeder.coordinates)]
    for place, tie in placed("ties", feeder.ties):
        uses += [(place, "from", tie.from_), (place, "to", tie.to)]
        if tie.from_ == tie.to:
            yield place.fault("to", "is the same node as from. A tie joins two nodes.")
    for place, key, node in uses:
        if node not in nodes:
            hint = nodes.suggest(node) or (" List another supply in sources." if place.table == "ties" else "")
            yield place.fault(key, f"no section ends at {quoted(node)}.{hint}")


def value_faults(feeder: "Feeder") -> Iterator[Fault]:
    if not any(load.customers for load in feeder.loads):
        yield Fault("no load has a customer, and the indices are per customer.", "loads", column="customers")
    if feeder.supply_failures_per_year and feeder.supply_repair_hours is None:
        yield Fault("is missing, and supply_failures_per_year needs it.", column="supply_repair_hours")
    for table in ("microgrids", "resources"):
        for place, row in placed(table, getattr(feeder, table)):
            if row.failures_per_year and not row.repair_hours:
                yield place.fault("repair_hours", "is missing, and failures_per_year needs it.")
    yield from _microgrid_faults(feeder)
    peaks: dict[str, float] = {}
    for value in feeder.profiles:
        peaks[value.profile] = max(peaks.get(value.profile, 0.0), value.value)
    for place, resource in placed("resources", feeder.resources):
        yield from _resource_faults(place, resource, peaks)
    for place, load in placed("loads", feeder.loads):
        if load.profile and not peaks[load.profile]:
            yield place.fault("profile", "is zero throughout.")
    yield from _damage_faults(feeder)


def _microgrid_faults(feeder: "Feeder") -> Iterator[Fault]:
    first: dict[str, str] = {}
    for place, microgrid in placed("microgrids", feeder.microgrids):
        if first.setdefault(microgrid.section, microgrid.name) != microgrid.name:
            yield place.fault("section", f"microgrid {first[microgrid.section]} starts there too.")
    if not feeder.resources:
        return
    if feeder.merge_overlaps:
        yield Fault("cannot be combined with a microgrid's resources.", column="merge_overlaps")
    layout, supplied = Layout.of(feeder), {resource.microgrid for resource in feeder.resources}
    for (place, outer), head in zip(placed("microgrids", feeder.microgrids), layout.microgrid_slots, strict=True):
        if (
            outer.name in supplied
            and ((layout.microgrid_slots > head) & (layout.microgrid_slots < layout.end[head])).any()
        ):
            yield place.fault("section", "has another microgrid inside it, which only one without resources may.")


def _resource_faults(place: Place, resource: Resource, peaks: dict[str, float]) -> Iterator[Fault]:
    for types, keys in _ONLY_FOR.items():
        for key in keys if resource.type not in types else ():
            if getattr(resource, key) != columns_of(Resource)[key].default:
                yield place.fault(key, f"applies only to {' and '.join(types)}.")
    needed = {"battery": "energy_kwh", "wind": "mean_wind_speed", "pv": "latitude"}.get(resource.type)
    if needed and not resource.profile and getattr(resource, needed) is None:
        yield place.fault(
            needed, f"is missing, and {resource.type} needs it{' or a profile' * (resource.type != 'battery')}."
        )
    if resource.profile and peaks[resource.profile] > 1.5:
        yield place.fault(
            "profile", f"reaches {peaks[resource.profile]:g}, but a plant's profile is a share of its rated power."
        )
    if not resource.cut_in_speed < resource.rated_speed <= resource.cut_out_speed:
        yield place.fault("rated_speed", "must lie between cut_in_speed and cut_out_speed.")


def _damage_faults(feeder: "Feeder") -> Iterator[Fault]:
    costs: dict[str, dict[float, float]] = {}
    for place, row in placed("damage", feeder.damage):
        if row.hours in (known := costs.setdefault(row.sector.casefold(), {})):
            yield place.fault("hours", "is given twice for this sector.")
        elif any((hours - row.hours) * (cost - row.cost_per_kw) < 0 for hours, cost in list(known.items())[-200:]):
            yield place.fault("cost_per_kw", "makes a longer interruption cost less than a shorter one.")
        known[row.hours] = row.cost_per_kw
    for place, load in placed("loads", feeder.loads) if costs and "" not in costs else ():
        if load.sector.casefold() not in costs:
            yield place.fault(
                "sector",
                f"{quoted(load.sector)} has no damage function. Add one, or rows with a blank sector for all others.",
            )
