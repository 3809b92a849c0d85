format: 1
kind: markov
title: Two lines on one tower
description: >-
  The IEEE common-mode model: one cause can take out both lines, which are then repaired singly. Data: illustrative
  rates.
time: continuous
time_unit: year
states:
  - {name: both up}
  - {name: 1 down}
  - {name: 2 down}
  - {name: both down, up: false}
transitions:
  - {from: both up, to: 1 down, rate: 4}
  - {from: both up, to: 2 down, rate: 5}
  - {from: both up, to: both down, rate: 0.5}
  - {from: 1 down, to: both up, rate: 1095}
  - {from: 2 down, to: both up, rate: 876}
  - {from: 1 down, to: both down, rate: 5}
  - {from: 2 down, to: both down, rate: 4}
  - {from: both down, to: 2 down, rate: 1095}
  - {from: both down, to: 1 down, rate: 876}
