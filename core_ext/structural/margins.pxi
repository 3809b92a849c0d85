cdef extern from "structural/margins.h" nogil:
    ctypedef struct rc_margin_scaling:
        pass
    ctypedef struct rc_margin_sums:
        pass
    ctypedef struct rc_margin_histogram:
        int64_t *counts
        double bins_per_unit, zero_bin
        int bins
    int rc_tally_margins(const rc_program *program, rc_stream *stream, const double *inputs, size_t n,
                         const rc_margin_scaling *scaling, rc_margin_sums *sums, const rc_margin_histogram *histogram)

MARGIN_SCALING = record(sizeof(rc_margin_scaling), centre="f8", scale="f8")
MARGIN_SUMS = record(
    sizeof(rc_margin_sums), failures="f8", undefined="f8", finite="f8", first_powers="f8", second_powers="f8",
    third_powers="f8", fourth_powers="f8"
)


def tally_margins(
    program, Stream stream not None, size_t n, inputs, scaling, double bins_per_unit, double zero_bin, int bins
):
    """Return the fields of rc_margin_sums by name, each with a value for every margin, and the histogram's counts."""
    cdef rc_program unpacked = unpack_program(program)
    cdef const double *given = unpack_inputs(program, inputs, n)
    cdef const rc_margin_scaling *scales = <const rc_margin_scaling *>address(scaling, MARGIN_SCALING)
    sums = np.zeros(unpacked.output_count, MARGIN_SUMS)
    counts = np.zeros(bins, np.int64)
    cdef rc_margin_sums *totals = <rc_margin_sums *>address(sums, MARGIN_SUMS)
    cdef rc_margin_histogram histogram = rc_margin_histogram(
        <int64_t *>address(counts, np.int64), bins_per_unit, zero_bin, bins
    )
    with nogil:
        status = rc_tally_margins(&unpacked, &stream.state, given, n, scales, totals, &histogram)
    checked(status)
    return {name: sums[name] for name in MARGIN_SUMS.names}, counts
