format: 1
kind: limit_state
title: Reinforced concrete beam
description: >-
  Bending capacity against a Gumbel moment in kNm, with lognormal strengths in MPa and dimensions in mm. Data:
  Menteş, example 1.
variables:
  - {name: As, distribution: normal, mean: 1005, std: 50}
  - {name: fy, distribution: lognormal, mean: 220, std: 22}
  - {name: d, distribution: normal, mean: 450, std: 7}
  - {name: b, distribution: normal, mean: 300, std: 0}
  - {name: fc, distribution: lognormal, mean: 20, std: 3}
  - {name: M, distribution: gumbel, mean: 30, std: 15}
limit_states:
  - {name: Bending, expression: As*fy*(d - 0.59*As*fy/(b*fc))*1e-6 - M}
