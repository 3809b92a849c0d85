format: 1
kind: frame
title: Two-storey, two-bay frame
description: >-
  The published list of sixteen mechanisms omits the eighth likeliest, which the search finds. Data: the geometry of
  Menteş, example 5.
variables:
  - {name: Mc1, distribution: normal, mean: 95, std: 14.25}
  - {name: Mc2, distribution: normal, mean: 95, std: 14.25}
  - {name: Mb1, distribution: normal, mean: 204, std: 30.6}
  - {name: Mb2, distribution: normal, mean: 122, std: 18.3}
  - {name: Mb3, distribution: normal, mean: 163, std: 24.45}
  - {name: Q1, distribution: normal, mean: 169, std: 25.35}
  - {name: Q2, distribution: normal, mean: 89, std: 22.25}
  - {name: Q3, distribution: normal, mean: 116, std: 29}
  - {name: Q4, distribution: normal, mean: 62, std: 15.5}
  - {name: Q5, distribution: normal, mean: 31, std: 7.75}
correlations:
  - {a: Q4, b: Q5, rho: 1}
nodes:
  - {name: A, x: 0, y: 0, support: fixed}
  - {name: B, x: 6, y: 0, support: fixed}
  - {name: C, x: 12, y: 0, support: fixed}
  - {name: D, x: 0, y: 3.6}
  - {name: E, x: 3, y: 3.6}
  - {name: F, x: 6, y: 3.6}
  - {name: G, x: 9, y: 3.6}
  - {name: H, x: 12, y: 3.6}
  - {name: I, x: 0, y: 7.2}
  - {name: J, x: 3, y: 7.2}
  - {name: K, x: 6, y: 7.2}
members:
  - {name: A-D, from: A, to: D, plastic_moment: Mc1}
  - {name: B-F, from: B, to: F, plastic_moment: Mc1}
  - {name: C-H, from: C, to: H, plastic_moment: Mc1}
  - {name: D-I, from: D, to: I, plastic_moment: Mc2}
  - {name: F-K, from: F, to: K, plastic_moment: Mc2}
  - {name: D-E, from: D, to: E, plastic_moment: Mb1}
  - {name: E-F, from: E, to: F, plastic_moment: Mb1}
  - {name: I-J, from: I, to: J, plastic_moment: Mb2}
  - {name: J-K, from: J, to: K, plastic_moment: Mb2}
  - {name: F-G, from: F, to: G, plastic_moment: Mb3}
  - {name: G-H, from: G, to: H, plastic_moment: Mb3}
loads:
  - {node: E, fy: -Q1}
  - {node: J, fy: -Q2}
  - {node: G, fy: -Q3}
  - {node: D, fx: Q4}
  - {node: I, fx: Q5}
