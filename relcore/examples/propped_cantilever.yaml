format: 1
kind: frame
title: Propped cantilever
description: >-
  Under a uniform load the second hinge forms inside the span, and collapse is at w L² = 11.657 Mp. Data: a textbook
  case.
variables:
  - {name: Mp, distribution: normal, mean: 200, std: 20}
  - {name: w, distribution: normal, mean: 22, std: 4}
nodes:
  - {name: A, x: 0, y: 0, support: fixed}
  - {name: B, x: 8, y: 0, support: roller}
members:
  - {name: A-B, from: A, to: B, plastic_moment: Mp, uniform_load: w}
