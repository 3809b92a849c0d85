format: 1
kind: limit_state
title: Four beam mechanisms
description: >-
  A series system of four strongly correlated collapse modes of a steel frame. Data: Menteş, example 3.
variables:
  - {name: M2, distribution: normal, mean: 490, std: 73.5}
  - {name: M3, distribution: normal, mean: 653, std: 97.95}
  - {name: M4, distribution: normal, mean: 653, std: 97.95}
  - {name: M5, distribution: normal, mean: 653, std: 97.95}
  - {name: M6, distribution: normal, mean: 490, std: 73.5}
  - {name: W, distribution: normal, mean: 446, std: 69.9}
limit_states:
  - {name: '1', expression: M2 + 2*M4 + M6 - 3*W}
  - {name: '2', expression: M3 + 2*M4 + M5 - 3*W}
  - {name: '3', expression: M3 + 2*M4 + M6 - 3*W}
  - {name: '4', expression: M2 + 2*M4 + M5 - 3*W}
