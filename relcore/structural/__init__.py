"""Structural reliability: limit states, and the plastic collapse of frames.

A study gives its safety margins as `margins.Margins`, and every method works on those alone:

- FORM and SORM: `analytic`, on `modes`, `form`, `curvature`, `multinormal` and `cross_check`
- Monte Carlo: `simulation`
- importance sampling and subset simulation: `importance` and `subset`

The equations are in docs/limit_state.md and docs/frame.md.
"""
