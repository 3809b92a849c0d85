cdef extern from "feeder.h" nogil:
    enum:
        RC_FEEDER_INDICES
        RC_ZONE_SUMS
    ctypedef struct rc_zone:
        pass
    ctypedef struct rc_tie_link:
        pass
    ctypedef struct rc_section:
        pass
    ctypedef struct rc_feeder:
        const rc_zone *zones
        const rc_section *sections
        const int32_t *stranded
        const rc_tie_link *links
        const rc_program *repair_shapes
        size_t zone_count, section_count, shape_count
        double faults_per_year, switching_hours, warm_up_years
        double floor[3]
        int merge_overlaps
    ctypedef struct rc_feeder_tally:
        double *zones
        double *sections
        double *system
        double *yearly
        double *events
    int rc_simulate_feeder(const rc_feeder *feeder, rc_stream *stream, int64_t years, const rc_feeder_tally *tally)

ZONE = record(
    sizeof(rc_zone), parent="i4", end="i4", backup="i4", first_stranded="i4", last_stranded="i4", first_link="i4",
    last_link="i4", opens="f8", transfer="f8", share="f8", kw="f8", share_beyond="f8", kw_beyond="f8",
)
TIE_LINK = record(sizeof(rc_tie_link), a="i4", b="i4", transfer="f8")
SECTION = record(
    sizeof(rc_section), zone="i4", repair_shape="i4", alias="i4", switched="i4", keep="f8", repair_hours="f8"
)


def simulate_feeder(model, Stream stream not None, int64_t years):
    cdef rc_feeder feeder
    feeder.zones = <const rc_zone *>address(model.zones, ZONE)
    feeder.sections = <const rc_section *>address(model.sections, SECTION)
    feeder.stranded = integers(model.stranded)
    feeder.links = <const rc_tie_link *>address(model.links, TIE_LINK)
    feeder.zone_count, feeder.section_count = len(model.zones), len(model.sections)
    feeder.shape_count = len(model.repair_shapes)
    feeder.faults_per_year, feeder.switching_hours = model.faults_per_year, model.switching_hours
    feeder.warm_up_years, feeder.merge_overlaps = model.warm_up_years, model.merge_overlaps
    feeder.floor = model.floor

    zones = np.zeros((feeder.zone_count, RC_ZONE_SUMS))
    sections = np.zeros((feeder.section_count, 2, RC_FEEDER_INDICES))
    system = np.zeros(2 * RC_FEEDER_INDICES + 1)
    yearly = np.zeros((RC_FEEDER_INDICES, RC_YEARLY_BINS, 3))
    events = np.zeros(1)
    cdef rc_feeder_tally tally = rc_feeder_tally(
        doubles(zones), doubles(sections), doubles(system), doubles(yearly), doubles(events)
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
    return {"zones": zones, "sections": sections, "system": system, "yearly": yearly, "events": events}
