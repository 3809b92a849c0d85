format: 1
kind: limit_state
title: Four mechanisms of a portal frame
description: >-
  Sway, beam and two combined mechanisms, with correlated plastic moments. Data: Menteş, example 4.
variables:
  - {name: M1, distribution: normal, mean: 415, std: 62.5}
  - {name: M2, distribution: normal, mean: 622, std: 62.2}
  - {name: K, distribution: normal, mean: 0.3, std: 0.1}
  - {name: W, distribution: normal, mean: 454, std: 0}
  - {name: H, distribution: normal, mean: 4.5, std: 0}
  - {name: L, distribution: normal, mean: 6, std: 0}
correlations:
  - {a: M1, b: M2, rho: 0.8}
limit_states:
  - {name: '1', expression: 4*M1 - K*W*H}
  - {name: '2', expression: 4*M1 + 2*M2 - K*W*H - W*L/2}
  - {name: '3', expression: 2*M1 + 2*M2 - W*L/2}
  - {name: '4', expression: 2*M1 + 4*M2 - K*W*H - W*L/2}
