cdef extern from "random/program.h" nogil:
    enum:
        RC_CURVE_PIECES
        RC_CURVE_REACH
    ctypedef struct rc_instruction:
        pass
    ctypedef struct rc_program:
        const rc_instruction *code
        const int32_t *outputs
        const double *curves
        size_t length, output_count, register_count
    int rc_run(const rc_program *program, rc_stream *stream, const double *inputs, double *out, size_t n)

CURVE_PIECES = RC_CURVE_PIECES
CURVE_REACH = RC_CURVE_REACH
INSTRUCTION = record(sizeof(rc_instruction), op="i4", to="i4", a="i4", b="i4", c="i4", k0="f8", k1="f8")


cdef rc_program unpack_program(program) except *:
    """The C view of a program, whose arrays the caller keeps alive."""
    cdef rc_program unpacked
    unpacked.code = <const rc_instruction *>address(program.code, INSTRUCTION)
    unpacked.outputs = integers(program.outputs)
    unpacked.curves = doubles(program.curves)
    unpacked.length = len(program.code)
    unpacked.output_count = len(program.outputs)
    unpacked.register_count = program.registers
    return unpacked


cdef const double *unpack_inputs(program, inputs, size_t n) except? NULL:
    if not program.inputs:
        return NULL
    if inputs.shape[0] < program.inputs or inputs.shape[1] != n:
        raise ValueError("the inputs do not fit the program")
    return doubles(inputs)


def run_program(program, Stream stream not None, size_t n, inputs=None):
    """Run a program on n samples, and return a row for each output."""
    cdef rc_program unpacked = unpack_program(program)
    cdef const double *given = unpack_inputs(program, inputs, n)
    out = np.empty((unpacked.output_count, n))
    cdef double *data = doubles(out)
    with nogil:
        status = rc_run(&unpacked, &stream.state, given, data, n)
    checked(status)
    return out
