cdef extern from "power/composite.h" nogil:
    enum:
        RC_STATE_MEASURES
        RC_YEAR_MEASURES
        RC_FAILED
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
        int (*linear_program)(void *, const double *, const unsigned char *, double, double *) noexcept nogil
        void *context
    ctypedef struct rc_composite:
        rc_grid grid
        const rc_item *items
        const int32_t *takes
        size_t item_count, unit_count
        double lowest
    ctypedef struct rc_judge:
        int64_t linear_programs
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
    int64_t rc_find_profile(rc_contingencies *c)
    int rc_sample_composite(rc_contingencies *c, const rc_scene *scene, const rc_elements *elements, rc_stream *stream,
                            int64_t samples, double *sums)
    int rc_simulate_composite(rc_contingencies *c, const rc_scene *scene, const rc_elements *elements,
                              rc_stream *stream, int64_t years, const rc_yearly *yearly, double *sums)

SHED_MW = RC_SHED_MW
LINE = record(sizeof(rc_line), tail="i4", head="i4", entry="i4", susceptance="f8", rating="f8")
ITEM = record(sizeof(rc_item), key="u8", mw="f8", count="f8", departure="f8", bus="i4", first="i4", last="i4")


# The names of the measures, in the order of the two enums in composite.h.
STATE_MEASURES = ("short_states", "shed_mw", "departures", "shed_mw_departures", "isolated_mw")
YEAR_MEASURES = ("lole_hours", "eens_mwh", "lolf_per_year", "isolation_eens_mwh")


cdef dict named_sums(sums, names):
    """Each measure's sums and its sums of squares, with a value for the system and then one for each load."""
    plain = {name: sums[:, 0, k].copy() for k, name in enumerate(names)}
    squared = {f"{name}_squared": sums[:, 1, k].copy() for k, name in enumerate(names)}
    return plain | squared


cdef int run_linear_program(
    void *context, const double *capacity, const unsigned char *in_service, double level, double *shed
) noexcept with gil:
    cdef Contingencies owner = <Contingencies>context
    cdef size_t buses = owner.system.grid.bus_count
    cdef size_t lines = owner.system.grid.line_count
    try:
        capacity_copy = np.empty(buses)
        in_service_copy = np.empty(lines, np.bool_)
        memcpy(doubles(capacity_copy), capacity, buses * sizeof(double))
        if lines:
            memcpy(<void *>address(in_service_copy, np.bool_), in_service, lines)
        found = owner.solve(capacity_copy, in_service_copy, level)
        memcpy(shed, doubles(found), buses * sizeof(double))
        return 0
    except BaseException as error:
        owner.error = error
        return -1


cdef class Contingencies:
    """The judged states of one grid. `solve` is called for each state that the screen does not settle."""

    cdef rc_composite system
    cdef rc_contingencies state
    cdef object model, solve, error

    def __init__(self, model, solve):
        self.model = model
        self.solve = solve
        pattern = model.pattern
        items = model.items
        cdef rc_grid grid = rc_grid(
            lines=<const rc_line *>address(model.lines, LINE),
            first=integers(pattern.first),
            below=integers(pattern.below),
            updates=integers(pattern.updates),
            line_first=integers(model.line_first),
            line_at=integers(model.line_at),
            shed_order=integers(model.shed_order),
            load=doubles(model.load),
            cost=doubles(model.cost),
            bus_count=len(model.load),
            line_count=len(model.lines),
            load_count=len(model.shed_order),
            tolerance=model.tolerance,
            criterion=model.criterion,
            screened=model.screened,
            linear_program=run_linear_program,
            context=<void *>self,
        )
        self.system = rc_composite(
            grid=grid,
            items=<const rc_item *>address(items.records, ITEM),
            takes=integers(items.takes),
            item_count=len(items.records),
            unit_count=items.unit_count,
            lowest=model.lowest,
        )
        self.check(rc_open_contingencies(&self.state, &self.system))

    def __dealloc__(self):
        rc_close_contingencies(&self.state)

    cdef check(self, int status):
        if self.error is not None:
            raise self.error
        checked(status)

    cdef rc_scene scene(self, levels) except *:
        return rc_scene(
            item_of=integers(self.model.items.item_of),
            levels=doubles(levels),
            steps=len(levels),
            step_hours=self.model.calendar.step_hours,
            fall=self.model.fall,
            departure=self.model.items.departure,
        )

    def effort(self):
        """The states that have been judged so far, and the linear programs that they needed."""
        return {
            "states_judged": np.array(self.state.judged, float),
            "linear_programs": np.array(self.state.judge.linear_programs, float),
        }

    def profiles(self, const int32_t[::1] first, const int32_t[::1] items, const int32_t[::1] counts):
        """Of states given in compressed rows: the place of each one's profile, and the profiles."""
        places = np.empty(first.shape[0] - 1, np.int64)
        cdef int64_t[::1] place_of = places
        cdef Py_ssize_t state, k
        cdef int status = 0
        self.state.profile_count = 1
        with nogil:
            for state in range(place_of.shape[0]):
                for k in range(first[state], first[state + 1]):
                    self.state.out[items[k]] = counts[k]
                place_of[state] = rc_find_profile(&self.state)
                for k in range(first[state], first[state + 1]):
                    self.state.out[items[k]] = 0
                if place_of[state] == RC_FAILED:
                    status = -1
                    break
        self.check(status)
        found = np.zeros(self.state.profile_count)
        if self.state.profile_count > 1:
            memcpy(doubles(found) + 1, self.state.profiles + 1, (self.state.profile_count - 1) * sizeof(double))
        return places, found

    def sample(self, elements, levels, Stream stream not None, int64_t samples):
        """Judge so many states, each at a random one of the load's `levels`, and return the sums of STATE_MEASURES."""
        cdef rc_elements model = unpack_elements(elements)
        cdef rc_scene scene = self.scene(levels)
        sums = np.zeros((self.system.grid.load_count + 1, 2, RC_STATE_MEASURES))
        cdef double *data = doubles(sums)
        with nogil:
            status = rc_sample_composite(&self.state, &scene, &model, &stream.state, samples, data)
        self.check(status)
        return named_sums(sums, STATE_MEASURES)

    def simulate(self, elements, levels, per_floor, Stream stream not None, int64_t years):
        """Simulate so many years of the load's `levels`, and return the sums of YEAR_MEASURES with the yearly tally."""
        cdef rc_elements model = unpack_elements(elements)
        cdef rc_scene scene = self.scene(levels)
        sums = np.zeros((self.system.grid.load_count + 1, 2, RC_YEAR_MEASURES))
        cdef double *data = doubles(sums)
        tally = {}
        cdef rc_yearly yearly = open_yearly(tally, per_floor)
        with nogil:
            status = rc_simulate_composite(&self.state, &scene, &model, &stream.state, years, &yearly, data)
        self.check(status)
        return tally | named_sums(sums, YEAR_MEASURES)
