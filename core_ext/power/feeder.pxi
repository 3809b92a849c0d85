cdef extern from "power/feeder.h" nogil:
    enum:
        RC_FEEDER_INDICES
        RC_SPREAD
        RC_ZONE_SUMS
        RC_CAUSE_SUMS
        RC_TRACE_COLUMNS
    ctypedef struct rc_zone:
        pass
    ctypedef struct rc_outcome:
        pass
    ctypedef struct rc_pickup:
        pass
    ctypedef struct rc_cause:
        pass
    ctypedef struct rc_hinge:
        pass
    ctypedef struct rc_resource:
        pass
    ctypedef struct rc_island_load:
        pass
    ctypedef struct rc_microgrid:
        pass
    ctypedef struct rc_islands:
        const rc_resource *resources
        const rc_island_load *loads
        const double *profiles
    ctypedef struct rc_islanding:
        const rc_islands *model
        rc_stream *stream
        double *work
        double *counts
        double *hours
        double *trace
        size_t traced, trace_room
    ctypedef struct rc_feeder:
        const rc_zone *zones
        const rc_cause *causes
        const int32_t *groups
        const rc_outcome *outcomes
        const rc_pickup *pickups
        const rc_microgrid *microgrids
        const rc_hinge *hinges
        const double *sector_kw
        const rc_program *repair_shapes
        rc_islands islands
        size_t zone_count, shape_count, hinge_count, sector_count, most_marks, resource_count
        size_t cause_count[2]
        double per_year[2]
        double limits[2]
        double warm_up_years, momentary_hours
        int merge_overlaps, plain
    ctypedef struct rc_feeder_tally:
        double *zones
        double *causes
        double *others
        double *counts
        rc_yearly yearly
    int rc_simulate_feeder(const rc_feeder *feeder, rc_stream *stream, int64_t years, const rc_feeder_tally *tally)
    void rc_run_island(rc_islanding *run, const rc_microgrid *microgrid, double start, double hours)

ZONE = record(
    sizeof(rc_zone), end="i4", backup="i4", quicker="i4", blinks="i4", first_group="i4", last_group="i4",
    first_microgrid="i4", last_microgrid="i4", opens="f8", switching="f8", share="f8", kw="f8", share_beyond="f8",
    kw_beyond="f8",
)
OUTCOME = record(sizeof(rc_outcome), first="i4", last="i4", odds="f8")
PICKUP = record(sizeof(rc_pickup), zone="i4", within="i4", hours="f8")
CAUSE = record(sizeof(rc_cause), zone="i4", kind="i4", repair_shape="i4", alias="i4", keep="f8", repair_hours="f8")
HINGE = record(sizeof(rc_hinge), sector="i4", start="f8", slope="f8")
RESOURCE = record(
    sizeof(rc_resource), type="i4", first="i4", length="i4", rated="f8", energy="f8", efficiency="f8", initial="f8",
    unavailable="f8", up_hours="f8", down_hours="f8", wind_scale="f8", wind_power="f8", cut_in="f8", rated_speed="f8",
    cut_out="f8", cloud_power="f8",
)
ISLAND_LOAD = record(sizeof(rc_island_load), zone="i4", first="i4", length="i4", kw="f8")
MICROGRID = record(
    sizeof(rc_microgrid), zone="i4", first_resource="i4", last_resource="i4", first_load="i4", last_load="i4",
    success="f8",
)


cdef rc_islands unpack_islands(islands) except *:
    return rc_islands(
        <const rc_resource *>address(islands.resources, RESOURCE),
        <const rc_island_load *>address(islands.loads, ISLAND_LOAD),
        doubles(islands.profiles),
    )


def trace_island(islands, size_t microgrid, Stream stream not None, double start, double hours, size_t most_rows):
    cdef rc_islands model = unpack_islands(islands)
    trace = np.zeros((most_rows, RC_TRACE_COLUMNS))
    work, tallies = np.zeros(5 * len(islands.resources) + 1), np.zeros((2, len(islands.loads) + 1))
    cdef rc_islanding run
    memset(&run, 0, sizeof(run))
    run.model, run.stream, run.work = &model, &stream.state, doubles(work)
    run.counts, run.hours = doubles(tallies[0]), doubles(tallies[1])
    run.trace, run.trace_room = doubles(trace), most_rows
    rc_run_island(&run, <const rc_microgrid *>address(islands.microgrids, MICROGRID) + microgrid, start, hours)
    return trace[:run.traced]


def simulate_feeder(model, per_floor, Stream stream not None, int64_t years):
    cdef rc_feeder feeder
    feeder.zones = <const rc_zone *>address(model.zones, ZONE)
    feeder.causes = <const rc_cause *>address(model.causes, CAUSE)
    feeder.groups = integers(model.groups)
    feeder.outcomes = <const rc_outcome *>address(model.outcomes, OUTCOME)
    feeder.pickups = <const rc_pickup *>address(model.pickups, PICKUP)
    feeder.microgrids = <const rc_microgrid *>address(model.islands.microgrids, MICROGRID)
    feeder.hinges, feeder.hinge_count = <const rc_hinge *>address(model.hinges, HINGE), len(model.hinges)
    feeder.sector_kw, feeder.sector_count = doubles(model.sector_kw), model.sector_kw.shape[2]
    feeder.islands, feeder.resource_count = unpack_islands(model.islands), len(model.islands.resources)
    feeder.zone_count, feeder.shape_count = len(model.zones), len(model.repair_shapes)
    feeder.cause_count, feeder.per_year, feeder.limits = model.cause_count, model.per_year, model.limits
    feeder.most_marks, feeder.warm_up_years = model.most_marks, model.warm_up_years
    feeder.merge_overlaps, feeder.plain = model.merge_overlaps, model.plain
    feeder.momentary_hours = model.momentary_hours

    found = {
        "zones": np.zeros((feeder.zone_count, RC_ZONE_SUMS)),
        "causes": np.zeros((len(model.causes), 2, RC_CAUSE_SUMS)),
        "others": np.zeros((2, RC_FEEDER_INDICES - RC_SPREAD)),
        "counts": np.zeros(3),
    }
    cdef rc_feeder_tally tally = rc_feeder_tally(
        doubles(found["zones"]), doubles(found["causes"]), doubles(found["others"]), doubles(found["counts"]),
        open_yearly(found, per_floor),
    )
    cdef rc_program *shapes = <rc_program *>calloc(feeder.shape_count + 1, sizeof(rc_program))
    if not shapes:
        raise MemoryError()
    try:
        for k in range(feeder.shape_count):
            shapes[k] = unpack_program(model.repair_shapes[k])
        feeder.repair_shapes = shapes
        with nogil:
            status = rc_simulate_feeder(&feeder, &stream.state, years, &tally)
    finally:
        free(shapes)
    checked(status)
    return found
