format: 1
kind: limit_state
title: Steel beam in bending
description: >-
  A normal section modulus correlated with a lognormal yield stress, against a Gumbel moment in kNm. Data: Menteş,
  example 2.
variables:
  - {name: W, distribution: normal, mean: 732, std: 36.6}
  - {name: fy, distribution: lognormal, mean: 276, std: 27.6}
  - {name: M, distribution: gumbel, mean: 100, std: 20}
correlations:
  - {a: W, b: fy, rho: 0.4}
limit_states:
  - {name: Yield, expression: W*fy/1000 - M}
