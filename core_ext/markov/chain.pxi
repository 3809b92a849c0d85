cdef extern from "markov/chain.h" nogil:
    enum:
        RC_PATH_MEASURES
        RC_STATE_SUMS
    ctypedef struct rc_state:
        pass
    ctypedef struct rc_chain:
        const rc_state *states
        const int32_t *first
        const int32_t *target
        const double *odds
        int32_t count, discrete
    int64_t rc_walk(const rc_chain *chain, rc_stream *stream, int64_t paths, int64_t most_jumps, double *products,
                    double *state_sums)
    void rc_sweep(const int32_t *first, const int32_t *column, const double *weight, const double *leaving,
                  const double *source, double *x, size_t count)

STATE = record(sizeof(rc_state), stay="f8", up="i4", group="i4", anchor="i4")


def walk(model, Stream stream not None, int64_t paths, int64_t most_jumps):
    cdef rc_chain chain = rc_chain(
        <const rc_state *>address(model.states, STATE), integers(model.first), integers(model.target),
        doubles(model.odds), len(model.states), model.discrete,
    )
    products = np.zeros((model.groups, RC_PATH_MEASURES, RC_PATH_MEASURES))
    state_sums = np.zeros((chain.count, RC_STATE_SUMS))
    cdef double *squares = doubles(products)
    cdef double *sums = doubles(state_sums)
    with nogil:
        jumps = rc_walk(&chain, &stream.state, paths, most_jumps, squares, sums)
    checked(jumps)
    return jumps, products, state_sums


def sweep(first, column, weight, leaving, source, x):
    rc_sweep(integers(first), integers(column), doubles(weight), doubles(leaving), doubles(source), doubles(x), len(x))
