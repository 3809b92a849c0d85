cdef extern from "yearly.h" nogil:
    enum:
        RC_YEARLY_BINS
    ctypedef struct rc_yearly:
        int count
        const double *per_floor
        double *sums
        double *products
        double *bins

cdef extern from "histories.h" nogil:
    ctypedef struct rc_element:
        pass
    ctypedef struct rc_level:
        pass
    ctypedef struct rc_elements:
        const rc_element *elements
        const rc_level *levels
        const double *odds
        size_t count
        double hours

ELEMENT = record(
    sizeof(rc_element), starts_down="f8", up_hours="f8", power="f8", down_hours="f8", first_level="i4", level_count="i4"
)
LEVEL = record(sizeof(rc_level), hours="f8", long_run="f8", odds="i4")


cdef rc_elements unpack_elements(model) except *:
    return rc_elements(
        <const rc_element *>address(model.elements, ELEMENT),
        <const rc_level *>address(model.levels, LEVEL),
        doubles(model.odds),
        len(model.elements),
        model.hours,
    )


cdef rc_yearly open_yearly(dict tally, per_floor) except *:
    """Puts the arrays that the kernel fills into `tally`."""
    count = len(per_floor)
    tally.update(sums=np.zeros(count), products=np.zeros((count, count)), bins=np.zeros((count, RC_YEARLY_BINS, 3)))
    return rc_yearly(
        count, doubles(per_floor), doubles(tally["sums"]), doubles(tally["products"]), doubles(tally["bins"])
    )
