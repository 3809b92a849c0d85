cdef extern from "logic/diagram.h" nogil:
    ctypedef int32_t rc_ref
    enum:
        RC_FALSE
        RC_TRUE
        RC_FIRST_INNER
    ctypedef struct rc_node:
        int32_t variable
    ctypedef struct rc_store:
        rc_node *nodes
        size_t count, node_budget
        int64_t steps_left
    int rc_store_open(rc_store *store, size_t node_budget)
    void rc_store_close(rc_store *store)
    rc_ref rc_bdd_node(rc_store *store, int32_t variable, rc_ref low, rc_ref high)
    rc_ref rc_ite(rc_store *store, rc_ref condition, rc_ref then, rc_ref otherwise)
    rc_ref rc_minimal_sets(rc_store *store, rc_ref f, int monotone, int dual)
    rc_ref rc_rest_of_some_set(rc_store *store, rc_ref family, int32_t variable)
    rc_ref rc_closure(rc_store *store, rc_ref f)
    rc_ref rc_pivotal(rc_store *store, rc_ref f, int32_t variable)
    int64_t rc_extract(const rc_store *store, rc_ref root, rc_node **out)

cdef extern from "logic/frontier.h" nogil:
    enum:
        RC_MAX_WIDTH
    ctypedef struct rc_step:
        pass
    rc_ref rc_disconnected(rc_store *store, const rc_step *steps, size_t count, int width)

cdef extern from "logic/weighing.h" nogil:
    void rc_weigh(const rc_node *nodes, size_t count, const double *weights, double *value)
    int rc_outcomes(const rc_node *nodes, size_t count, const double *weights, size_t variables, size_t cases,
                    double *out)
    ctypedef struct rc_conditional:
        pass
    int rc_conditionals(const rc_node *nodes, size_t count, const double *weights, size_t variables,
                        rc_conditional *out)

cdef extern from "logic/listing.h" nogil:
    int64_t rc_heaviest_sets(const rc_node *nodes, size_t count, const double *weights, size_t most, int32_t *out,
                             size_t room)

cdef size_t MOST_NODES = 1 << 30  # so that their numbers fit in 32 bits

MAX_WIDTH = RC_MAX_WIDTH
NODE = record(sizeof(rc_node), variable="i4", low="i4", high="i4")
STEP = record(sizeof(rc_step), kind="i4", tail="i4", head="i4", failed="i4", retire="u4")


class OverBudgetError(Exception):
    """A decision diagram needs more nodes or steps than it was allowed."""


cdef rc_ref within_budget(rc_ref ref) except -1:
    if ref < 0:
        raise OverBudgetError()
    return ref


cdef class Store:
    """The nodes of some diagrams. core_ext/logic/diagram.h describes the operations."""

    cdef rc_store store

    def __cinit__(self):
        checked(rc_store_open(&self.store, RC_FIRST_INNER))

    def __dealloc__(self):
        rc_store_close(&self.store)

    def __len__(self):
        return self.store.count

    def allow(self, size_t nodes, int64_t steps):
        """Set the budget: so many further nodes, and so many steps."""
        self.store.node_budget = min(self.store.count + nodes, MOST_NODES)
        self.store.steps_left = steps

    def variable(self, int32_t number):
        return within_budget(rc_bdd_node(&self.store, number, RC_FALSE, RC_TRUE))

    def ite(self, rc_ref condition, rc_ref then, rc_ref otherwise):
        with nogil:
            ref = rc_ite(&self.store, condition, then, otherwise)
        return within_budget(ref)

    def disconnected(self, steps, int width):
        cdef const rc_step *given = <const rc_step *>address(steps, STEP)
        cdef size_t count = len(steps)
        with nogil:
            ref = rc_disconnected(&self.store, given, count, width)
        return within_budget(ref)

    def minimal_sets(self, rc_ref f, bint monotone, bint dual):
        with nogil:
            ref = rc_minimal_sets(&self.store, f, monotone, dual)
        return within_budget(ref)

    def rest_of_some_set(self, rc_ref family, int32_t variable):
        with nogil:
            ref = rc_rest_of_some_set(&self.store, family, variable)
        return within_budget(ref)

    def closure(self, rc_ref f):
        with nogil:
            ref = rc_closure(&self.store, f)
        return within_budget(ref)

    def pivotal(self, rc_ref f, int32_t variable):
        with nogil:
            ref = rc_pivotal(&self.store, f, variable)
        return within_budget(ref)

    def top(self, rc_ref f):
        """The variable that the root of `f` tests."""
        return self.store.nodes[f].variable

    @property
    def steps_left(self):
        return self.store.steps_left

    def probabilities(self, chances):
        """The probability of every node's function."""
        return weighed(self.store.nodes, self.store.count, chances)

    def extract(self, rc_ref root):
        """The nodes of one diagram, with its root last."""
        cdef rc_node *nodes
        cdef int64_t count
        with nogil:
            count = rc_extract(&self.store, root, &nodes)
        checked(count)
        try:
            out = np.empty(count, NODE)
            memcpy(<void *>address(out, NODE), nodes, count * sizeof(rc_node))
        finally:
            free(nodes)
        return out


cdef weighed(const rc_node *nodes, size_t count, weights):
    cdef const double *pairs = doubles(weights)
    out = np.empty(count)
    cdef double *value = doubles(out)
    value[RC_FALSE] = 0
    value[RC_TRUE] = 1
    with nogil:
        rc_weigh(nodes, count, pairs, value)
    return out


def weigh(nodes, weights):
    """The value of every node, given a pair of weights for each variable."""
    return weighed(<const rc_node *>address(nodes, NODE), len(nodes), weights)


def outcomes(nodes, weights):
    """For each case of weights, the probabilities of false and of true."""
    cdef const rc_node *given = <const rc_node *>address(nodes, NODE)
    cdef const double *pairs = doubles(weights)
    cdef size_t count = len(nodes)
    cdef size_t cases = weights.shape[0]
    cdef size_t variables = weights.shape[1]
    out = np.empty((cases, 2))
    cdef double *data = doubles(out)
    with nogil:
        status = rc_outcomes(given, count, pairs, variables, cases, data)
    checked(status)
    return out


def heaviest_sets(nodes, weights, size_t most, size_t room):
    """The members of the heaviest sets, with -1 after each set."""
    out = np.empty(room, np.int32)
    filled = rc_heaviest_sets(
        <const rc_node *>address(nodes, NODE), len(nodes), doubles(weights), most, integers(out), room
    )
    checked(filled)
    return out[:filled]


def conditionals(nodes, weights):
    """For each variable: the probability given that it is false, given that it is true, and the difference."""
    cdef const rc_node *given = <const rc_node *>address(nodes, NODE)
    cdef const double *pairs = doubles(weights)
    cdef size_t count = len(nodes)
    cdef size_t variables = len(weights)
    out = np.zeros((variables, sizeof(rc_conditional) // sizeof(double)))
    cdef rc_conditional *data = <rc_conditional *>doubles(out)
    with nogil:
        status = rc_conditionals(given, count, pairs, variables, data)
    checked(status)
    return out
