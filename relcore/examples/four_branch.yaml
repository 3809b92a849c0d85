format: 1
kind: limit_state
title: Four branches, where FORM misleads
description: >-
  It fails in four separate places, so FORM gives about half the probability and says so. Data: the four-branch
  benchmark of the structural reliability literature.
variables:
  - {name: x1, distribution: normal, mean: 0.0, std: 1.0}
  - {name: x2, distribution: normal, mean: 0.0, std: 1.0}
limit_states:
  - {name: g, expression: 'min(3 + 0.1*(x1 - x2)**2 - (x1 + x2)/sqrt(2), 3 + 0.1*(x1 - x2)**2 + (x1 + x2)/sqrt(2), x1 - x2 + 7/sqrt(2), x2 - x1 + 7/sqrt(2))'}
