format: 1
kind: markov
title: A walk between two absorbing states
description: >-
  Discrete time, with a fundamental matrix and absorption probabilities. Data: example 5 of a published thesis on
  transmission reliability.
time: discrete
states:
  - {name: s0, up: false}
  - {name: s1}
  - {name: s2, initial: 1}
  - {name: s3}
  - {name: s4, up: false}
transitions:
  - {from: s1, to: s0, probability: 0.5}
  - {from: s1, to: s2, probability: 0.5}
  - {from: s2, to: s1, probability: 0.5}
  - {from: s2, to: s3, probability: 0.5}
  - {from: s3, to: s2, probability: 0.5}
  - {from: s3, to: s4, probability: 0.5}
