format: 1
kind: markov
title: One repairable unit
description: >-
  The two-state model, whose availability settles at 0.98. Data: a textbook case.
time: continuous
time_unit: day
times: [1, 10]
states:
  - {name: up}
  - {name: down, up: false}
transitions:
  - {from: up, to: down, rate: 0.01}
  - {from: down, to: up, rate: 0.49}
