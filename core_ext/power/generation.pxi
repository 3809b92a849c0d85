cdef extern from "power/outage_table.h" nogil:
    void rc_add_state(int isa, const double *source, double *to, size_t stride, size_t count, const double *state)

cdef extern from "power/generation.h" nogil:
    ctypedef struct rc_unit:
        pass
    ctypedef struct rc_storage:
        pass
    ctypedef struct rc_generation:
        const rc_unit *units
        const double *outage_mw
        const double *windows
        const double *reserves
        const double *slopes
        const double *class_odds
        const int32_t *peaks
        const rc_storage *stores
        size_t steps, steps_a_day, days, classes, store_count
        double step_hours, tolerance
        int maintained
    int rc_sample_generation(const rc_generation *system, const rc_elements *elements, rc_stream *stream,
                             int64_t samples, double *sums)
    int rc_simulate_generation(const rc_generation *system, const rc_elements *elements, rc_stream *stream,
                               int64_t years, const rc_yearly *yearly)

UNIT = record(sizeof(rc_unit), first_mw="i4", first_window="i4", last_window="i4")
STORAGE = record(sizeof(rc_storage), power="f8", energy="f8", efficiency="f8", initial="f8")


def add_state(source, to, size_t count, size_t level, state, int isa):
    if source.shape != to.shape or count + level > to.shape[1]:
        raise ValueError("the tables do not fit")
    rc_add_state(isa, doubles(source), doubles(to) + level, to.shape[1], count, doubles(state))


cdef rc_generation unpack_generation(model) except *:
    return rc_generation(
        <const rc_unit *>address(model.units, UNIT), doubles(model.outage_mw), doubles(model.windows),
        doubles(model.reserves), doubles(model.slopes), doubles(model.class_odds), integers(model.peaks),
        <const rc_storage *>address(model.stores, STORAGE), model.reserves.shape[1], round(24 / model.step_hours),
        model.peaks.shape[1], len(model.reserves), len(model.stores), model.step_hours, model.tolerance,
        len(model.windows) > 0,
    )


def sample_generation(model, elements, Stream stream not None, int64_t samples):
    cdef rc_generation system = unpack_generation(model)
    cdef rc_elements units = unpack_elements(elements)
    sums = np.zeros(4)
    cdef double *data = doubles(sums)
    with nogil:
        status = rc_sample_generation(&system, &units, &stream.state, samples, data)
    checked(status)
    return sums


def simulate_generation(model, elements, per_floor, Stream stream not None, int64_t years):
    cdef rc_generation system = unpack_generation(model)
    cdef rc_elements units = unpack_elements(elements)
    tally = {}
    cdef rc_yearly yearly = open_yearly(tally, per_floor)
    with nogil:
        status = rc_simulate_generation(&system, &units, &stream.state, years, &yearly)
    checked(status)
    return tally
