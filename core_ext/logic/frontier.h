/* The BDD of "the source does not reach the target", built link by link (frontier-based search, as of Sekine and Imai).
 *
 * Only the nodes with links both decided and undecided (the frontier) matter to what follows, so the histories that
 * leave them connected in the same way share one diagram node. A mesh then costs by its width, not by its size.
 * A pass down the steps finds the states of the frontier, and a pass up turns them into nodes.
 *
 * The caller owns the steps and the store.
 */
#ifndef RC_FRONTIER_H
#define RC_FRONTIER_H

#include "logic/diagram.h"

#define RC_MAX_WIDTH 32

enum { RC_ONE_WAY, RC_BOTH_WAYS, RC_NODE };

/* Frontier nodes sit in slots: the source starts in 0 and the target in 1. A node that can fail has an RC_NODE step
 * before any of its links. */
typedef struct {
    int32_t kind, tail, head;
    rc_ref failed;   /* the BDD that is true when this link or node has failed */
    uint32_t retire; /* the slots whose nodes have no later step */
} rc_step;

/* `width` is the number of slots in use. Returns the BDD, or RC_OVER_BUDGET. */
rc_ref rc_disconnected(rc_store *store, const rc_step *steps, size_t count, int width);

#endif
