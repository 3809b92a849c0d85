cdef extern from "markov/chain.h" nogil:
    enum:
        RC_PATH_MEASURES
    ctypedef struct rc_state:
        pass
    ctypedef struct rc_state_sums:
        pass
    ctypedef struct rc_chain:
        const rc_state *states
        const int32_t *first
        const int32_t *target
        const double *odds
        int32_t count, discrete
    int64_t rc_walk(const rc_chain *chain, rc_stream *stream, int64_t paths, int64_t most_jumps,
                    double *measure_products, rc_state_sums *state_sums)
    int64_t rc_follow_paths(const rc_chain *chain, const double *times, size_t time_count, rc_stream *stream,
                            int64_t paths, int64_t most_jumps, double *in_state, double *survivors)
    void rc_sweep(const int32_t *first, const int32_t *column, const double *weight, const double *leaving,
                  const double *source, double *x, size_t count)

STATE = record(sizeof(rc_state), stay="f8", up="i4", group="i4", anchor="i4")
STATE_SUMS = record(
    sizeof(rc_state_sums),
    time="f8", time_squared="f8", time_by_cycle_time="f8",
    visits="f8", visits_squared="f8", visits_by_cycle_time="f8",
    lead_visits="f8",
)


cdef rc_chain unpack_chain(model) except *:
    return rc_chain(
        <const rc_state *>address(model.states, STATE),
        integers(model.first),
        integers(model.target),
        doubles(model.odds),
        len(model.states),
        model.discrete,
    )


def walk(model, Stream stream not None, int64_t paths, int64_t most_jumps):
    """The jumps made, and by name the products of the measures and each of the states' sums."""
    cdef rc_chain chain = unpack_chain(model)
    measure_products = np.zeros((model.groups, RC_PATH_MEASURES, RC_PATH_MEASURES))
    state_sums = np.zeros(chain.count, STATE_SUMS)
    cdef double *products = doubles(measure_products)
    cdef rc_state_sums *sums = <rc_state_sums *>address(state_sums, STATE_SUMS)
    with nogil:
        jumps = rc_walk(&chain, &stream.state, paths, most_jumps, products, sums)
    checked(jumps)
    tally = {name: state_sums[name].copy() for name in STATE_SUMS.names}
    tally["measure_products"] = measure_products
    return jumps, tally


def follow_paths(model, times, Stream stream not None, int64_t paths, int64_t most_jumps):
    """The jumps made, and by name the counts of the paths at each time."""
    cdef rc_chain chain = unpack_chain(model)
    cdef const double *rising = doubles(times)
    cdef size_t count = len(times)
    tally = {"paths_by_time_and_state": np.zeros((count, chain.count)), "survivors_by_time": np.zeros(count)}
    cdef double *in_state = doubles(tally["paths_by_time_and_state"])
    cdef double *survivors = doubles(tally["survivors_by_time"])
    with nogil:
        jumps = rc_follow_paths(&chain, rising, count, &stream.state, paths, most_jumps, in_state, survivors)
    return jumps, tally


def sweep(first, column, weight, leaving, source, x):
    """One Gauss-Seidel sweep forwards and one back, which change `x` in place."""
    rc_sweep(integers(first), integers(column), doubles(weight), doubles(leaving), doubles(source), doubles(x), len(x))
