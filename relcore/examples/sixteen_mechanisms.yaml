format: 1
kind: limit_state
title: Sixteen mechanisms of a two-storey frame
description: >-
  The published list of collapse modes as a series system. Data: Menteş, example 5, with a sign slip in mechanism 15
  corrected.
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
limit_states:
  - {name: '1', expression: 6*Mc1 - 3.6*Q4 - 3.6*Q5}
  - {name: '2', expression: 5*Mc1 + 3*Mc2 + 3*Mb1 + 2*Mb2 - 3*Q1 - 3*Q2 - 3.6*Q4 - 7.2*Q5}
  - {name: '3', expression: 2*Mc2 + 2*Mb2 - 3*Q2}
  - {name: '4', expression: Mc1 + 3*Mb3 - 3*Q3}
  - {name: '5', expression: 2.5*Mc1 + Mc2 + 2*Mb1 + Mb2 + Mb3 - 1.5*Q1 - 1.5*Q2 - 1.5*Q3 - 1.8*Q4 - 3.6*Q5}
  - {name: '6', expression: 5*Mc1 + Mc2 + 3*Mb1 - 3*Q1 - 3.6*Q4 - 3.6*Q5}
  - {name: '7', expression: 4*Mb1 - 3*Q1}
  - {name: '8', expression: Mc2 + 3*Mb2 - 3*Q2}
  - {name: '9', expression: Mc2 + 3*Mb2 - 3*Q2}
  - {name: '10', expression: 4*Mb2 - 3*Q2}
  - {name: '11', expression: 5*Mc1 + 2*Mc2 + 4*Mb1 + 2*Mb3 - 3*Q1 - 3*Q3 - 3.6*Q4 - 7.2*Q5}
  - {name: '12', expression: Mc1 + 3*Mc2 + 3*Mb1 + 2*Mb2 - 3*Q1 - 3*Q2 - 3.6*Q5}
  - {name: '13', expression: 5*Mc1 + Mc2 + 4*Mb1 + Mb2 + 2*Mb3 - 3*Q1 - 3*Q3 - 3.6*Q4 - 7.2*Q5}
  - {name: '14', expression: Mc1 + Mc2 + 3*Mb1 - 3*Q1}
  - {name: '15', expression: 4*Mc2 + 2*Mb2 - 3*Q2 - 3.6*Q5}
  - {name: '16', expression: 4*Mc1 + 2*Mc2 + 4*Mb1 + 2*Mb2 + Mb3 - 3*Q1 - 3*Q2 - 3.6*Q4 - 7.2*Q5}
