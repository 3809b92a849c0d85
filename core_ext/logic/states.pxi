cdef extern from "logic/repairs.h" nogil:
    enum:
        RC_TILE
    ctypedef struct rc_gate:
        pass
    ctypedef struct rc_chances:
        pass
    ctypedef struct rc_circuit:
        const rc_gate *gates
        const int32_t *inputs
        size_t gate_count, element_count
        int32_t output
        int loops
    int64_t rc_count_failures(const rc_circuit *circuit, const rc_chances *chances, rc_stream *stream, int64_t n)
    int rc_judge_states(int isa, const rc_circuit *circuit, const unsigned char *states, size_t n,
                        unsigned char *works)
    int rc_simulate_repairs(const rc_circuit *circuit, const rc_elements *elements, rc_stream *stream, int64_t years,
                            const rc_yearly *yearly)
    ctypedef struct rc_life:
        pass
    int rc_simulate_missions(const rc_circuit *circuit, const rc_life *lives, double hours, rc_stream *stream,
                             int64_t missions, double *first_failures)

TILE = RC_TILE
GATE = record(sizeof(rc_gate), first="i4", last="i4", needs="i4", negate="i4")
LIFE = record(sizeof(rc_life), starts_down="f8", scale_hours="f8", power="f8", repair_hours="f8", share="f8")


cdef rc_circuit unpack_circuit(circuit) except *:
    cdef rc_circuit unpacked
    unpacked.gates = <const rc_gate *>address(circuit.gates, GATE)
    unpacked.inputs = integers(circuit.inputs)
    unpacked.gate_count = len(circuit.gates)
    unpacked.element_count = circuit.elements
    unpacked.output = circuit.output
    unpacked.loops = circuit.loops
    return unpacked


def count_failures(circuit, chances, Stream stream not None, int64_t n):
    """In how many of n sampled states the system fails."""
    cdef rc_circuit unpacked = unpack_circuit(circuit)
    cdef const rc_chances *given = <const rc_chances *>doubles(chances)
    with nogil:
        failures = rc_count_failures(&unpacked, given, &stream.state, n)
    checked(failures)
    return failures


def judge_states(circuit, states, int isa):
    """Whether the system works in each of the given states."""
    cdef rc_circuit unpacked = unpack_circuit(circuit)
    cdef size_t n = len(states)
    works = np.zeros(n, np.bool_)
    cdef const unsigned char *given = <const unsigned char *>address(states, np.bool_)
    cdef unsigned char *out = <unsigned char *>address(works, np.bool_)
    with nogil:
        status = rc_judge_states(isa, &unpacked, given, n, out)
    checked(status)
    return works


def simulate_repairs(circuit, elements, per_floor, Stream stream not None, int64_t years):
    """The yearly tallies of the down hours and the system failures."""
    cdef rc_circuit unpacked = unpack_circuit(circuit)
    cdef rc_elements model = unpack_elements(elements)
    tally = {}
    cdef rc_yearly yearly = open_yearly(tally, per_floor)
    with nogil:
        status = rc_simulate_repairs(&unpacked, &model, &stream.state, years, &yearly)
    checked(status)
    return tally


def simulate_missions(circuit, lives, double hours, Stream stream not None, int64_t missions):
    """The time of each mission's first system failure, or infinity."""
    cdef rc_circuit unpacked = unpack_circuit(circuit)
    cdef const rc_life *given = <const rc_life *>address(lives, LIFE)
    first_failures = np.empty(missions)
    cdef double *out = doubles(first_failures)
    with nogil:
        status = rc_simulate_missions(&unpacked, given, hours, &stream.state, missions, out)
    checked(status)
    return first_failures
