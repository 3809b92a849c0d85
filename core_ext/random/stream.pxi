cdef extern from "random/stream.h" nogil:
    enum:
        RC_LANES
    ctypedef struct rc_sfc64:
        uint64_t a[32]
        uint64_t b[32]
        uint64_t c[32]
        uint64_t counter
    ctypedef struct rc_lcg:
        uint64_t multiplier, increment, modulus, x
    ctypedef struct rc_stream:
        rc_sfc64 sfc64
        rc_lcg lcg
        int is_lcg, isa
        uint64_t drawn
    enum:
        RC_BATCH
    int rc_best_isa()
    void rc_raw(int isa, rc_stream *stream, uint64_t *out, size_t n)
    void rc_uniform(int isa, rc_stream *stream, double *out, size_t n)

LANES = RC_LANES
BATCH = RC_BATCH
BEST_ISA = rc_best_isa()


cdef class Stream:
    """A stream of random numbers, for one thread. Seed it before use."""

    cdef rc_stream state

    def __init__(self, int isa):
        if not 0 <= isa <= BEST_ISA:
            raise ValueError("this processor lacks that instruction set")
        self.state.isa = isa

    def seed_sfc64(self, const uint64_t[::1] words):
        """Three words a lane, then twelve steps to mix them, as numpy.random.SFC64 does."""
        if words.shape[0] != 3 * RC_LANES:
            raise ValueError("expected three words a lane")
        cdef int lane
        for lane in range(RC_LANES):
            self.state.sfc64.a[lane] = words[3 * lane]
            self.state.sfc64.b[lane] = words[3 * lane + 1]
            self.state.sfc64.c[lane] = words[3 * lane + 2]
        self.state.sfc64.counter = 1
        self.state.is_lcg = 0
        self.raw(12 * RC_LANES)

    def seed_lcg(self, a, c, m, x):
        """Become the generator x -> (a x + c) mod m, in the state x."""
        self.state.lcg = rc_lcg(a, c, m % 2**64, x)
        self.state.is_lcg = 1

    @property
    def drawn(self):
        """The numbers taken so far, if it is an LCG."""
        return self.state.drawn

    def raw(self, size_t n):
        """The next n whole numbers of the generator."""
        out = np.empty(n + RC_LANES, np.uint64)
        cdef uint64_t[::1] view = out
        with nogil:
            rc_raw(self.state.isa, &self.state, &view[0], n)
        return out[:n]

    def uniform(self, size_t n):
        """The next n uniform numbers, from 0 up to but not including 1."""
        out = np.empty(n + RC_LANES)
        cdef double *data = doubles(out)
        with nogil:
            rc_uniform(self.state.isa, &self.state, data, n)
        return out[:n]
