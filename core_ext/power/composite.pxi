cdef extern from "power/composite.h" nogil:
    enum:
        RC_STATE_MEASURES
        RC_YEAR_MEASURES
    const double RC_SHED_MW
    ctypedef struct rc_line:
        pass
    ctypedef struct rc_item:
        pass
    ctypedef struct rc_grid:
        const rc_line *lines
        const int32_t *first
        const int32_t *below
        const int32_t *updates
        const int32_t *line_first
        const int32_t *line_at
        const int32_t *shed_order
        const double *load
        const double *cost
        size_t bus_count, line_count, load_count
        double tolerance
        int criterion, screened
        int (*programme)(void *, const double *, const unsigned char *, double, double *) noexcept nogil
        void *context
    ctypedef struct rc_composite:
        rc_grid grid
        const rc_item *items
        const int32_t *takes
        size_t item_count, unit_count
        double lowest
    ctypedef struct rc_judge:
        int64_t programmes
    ctypedef struct rc_contingencies:
        rc_judge judge
        int32_t *out
        double *profiles
        size_t profile_count
        int64_t judged
    ctypedef struct rc_scene:
        const int32_t *item_of
        const double *levels
        size_t steps
        double step_hours, fall, departure
    int rc_open_contingencies(rc_contingencies *c, const rc_composite *system)
    void rc_close_contingencies(rc_contingencies *c)
    int64_t rc_work_out(rc_contingencies *c)
    int rc_sample_composite(rc_contingencies *c, const rc_scene *scene, const rc_elements *elements, rc_stream *stream,
                            int64_t samples, double *sums)
    int rc_simulate_composite(rc_contingencies *c, const rc_scene *scene, const rc_elements *elements,
                              rc_stream *stream, int64_t years, const rc_yearly *yearly, double *sums)

SHED_MW = RC_SHED_MW
LINE = record(sizeof(rc_line), tail="i4", head="i4", entry="i4", susceptance="f8", rating="f8")
ITEM = record(sizeof(rc_item), key="u8", mw="f8", count="f8", departure="f8", bus="i4", first="i4", last="i4")


cdef int run_programme(
    void *context, const double *capacity, const unsigned char *in_service, double level, double *shed
) noexcept with gil:
    cdef Contingencies owner = <Contingencies>context
    cdef size_t buses = owner.system.grid.bus_count, lines = owner.system.grid.line_count
    try:
        given, serving = np.empty(buses), np.empty(lines, np.bool_)
        memcpy(doubles(given), capacity, buses * sizeof(double))
        if lines:
            memcpy(<void *>address(serving, np.bool_), in_service, lines)
        found = owner.programme(given, serving, level)
        memcpy(shed, doubles(found), buses * sizeof(double))
        return 0
    except BaseException as error:
        owner.error = error
        return -1


cdef class Contingencies:
    cdef rc_composite system
    cdef rc_contingencies state
    cdef rc_scene scene
    cdef object model, programme, error

    def __init__(self, model, programme):
        self.model, self.programme = model, programme
        cdef rc_grid grid = rc_grid(
            <const rc_line *>address(model.lines, LINE), integers(model.first), integers(model.below),
            integers(model.updates), integers(model.line_first), integers(model.line_at), integers(model.shed_order),
            doubles(model.load), doubles(model.cost), len(model.load), len(model.lines), len(model.shed_order),
            model.tolerance, model.criterion, model.screened, run_programme, <void *>self,
        )
        self.system = rc_composite(
            grid, <const rc_item *>address(model.items, ITEM), integers(model.takes), len(model.items),
            model.unit_count, model.lowest,
        )
        self.scene = rc_scene(
            integers(model.item_of), doubles(model.levels), len(model.levels), model.step_hours, model.fall,
            model.departure,
        )
        self.check(rc_open_contingencies(&self.state, &self.system))

    def __dealloc__(self):
        rc_close_contingencies(&self.state)

    cdef check(self, int status):
        if self.error is not None:
            raise self.error
        checked(status)

    cdef effort(self):
        return np.array([self.state.judged, self.state.judge.programmes], float)

    def profiles(self, const int32_t[::1] first, const int32_t[::1] items, const int32_t[::1] counts):
        """Of states given in compressed rows: the place of each one's profile, and the profiles."""
        places = np.empty(first.shape[0] - 1, np.int64)
        cdef int64_t[::1] at = places
        cdef Py_ssize_t state, k
        cdef int status = 0
        self.state.profile_count = 1
        with nogil:
            for state in range(at.shape[0]):
                for k in range(first[state], first[state + 1]):
                    self.state.out[items[k]] = counts[k]
                at[state] = rc_work_out(&self.state)
                for k in range(first[state], first[state + 1]):
                    self.state.out[items[k]] = 0
                if at[state] == -2:
                    status = -1
                    break
        self.check(status)
        found = np.zeros(self.state.profile_count)
        if self.state.profile_count > 1:
            memcpy(doubles(found) + 1, self.state.profiles + 1, (self.state.profile_count - 1) * sizeof(double))
        return places, found

    def sample(self, elements, Stream stream not None, int64_t samples):
        cdef rc_elements model = unpack_elements(elements)
        sums = np.zeros((self.system.grid.load_count + 1, 2, RC_STATE_MEASURES))
        cdef double *data = doubles(sums)
        with nogil:
            status = rc_sample_composite(&self.state, &self.scene, &model, &stream.state, samples, data)
        self.check(status)
        return {"rows": sums, "effort": self.effort()}

    def simulate(self, elements, per_floor, Stream stream not None, int64_t years):
        cdef rc_elements model = unpack_elements(elements)
        tally = {"rows": np.zeros((self.system.grid.load_count + 1, 2, RC_YEAR_MEASURES))}
        cdef double *data = doubles(tally["rows"])
        cdef rc_yearly yearly = open_yearly(tally, per_floor)
        with nogil:
            status = rc_simulate_composite(&self.state, &self.scene, &model, &stream.state, years, &yearly, data)
        self.check(status)
        return tally | {"effort": self.effort()}
