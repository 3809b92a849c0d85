format: 1
kind: network
title: Three components in parallel
description: >-
  It fails only when all three do, so its unreliability is the product of theirs. Data: a textbook case.
source: S
target: T
components:
  - {name: Line 1, from: S, to: T, reliability: 0.9}
  - {name: Line 2, from: S, to: T, reliability: 0.8}
  - {name: Line 3, from: S, to: T, reliability: 0.85}
