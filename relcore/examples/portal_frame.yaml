format: 1
kind: frame
title: Portal frame
description: >-
  Fixed feet, a point load on the beam and wind at the eaves, in kN and m. Data: the geometry of Menteş, example 4.
variables:
  - {name: M1, distribution: normal, mean: 415, std: 62.5}
  - {name: M2, distribution: normal, mean: 622, std: 62.2}
  - {name: K, distribution: normal, mean: 0.3, std: 0.1}
correlations:
  - {a: M1, b: M2, rho: 0.8}
nodes:
  - {name: A, x: 0, y: 0, support: fixed}
  - {name: B, x: 0, y: 4.5}
  - {name: C, x: 3, y: 4.5}
  - {name: D, x: 6, y: 4.5}
  - {name: E, x: 6, y: 0, support: fixed}
members:
  - {name: A-B, from: A, to: B, plastic_moment: M1}
  - {name: B-C, from: B, to: C, plastic_moment: M2}
  - {name: C-D, from: C, to: D, plastic_moment: M2}
  - {name: E-D, from: E, to: D, plastic_moment: M1}
loads:
  - {node: B, fx: K*454}
  - {node: C, fy: -454}
