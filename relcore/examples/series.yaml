format: 1
kind: network
title: Four components in series
description: >-
  Any one failure fails the system, so its reliability is the product of theirs. Data: a textbook case.
source: S
target: T
components:
  - {name: E1, from: S, to: n1, reliability: 0.9}
  - {name: E2, from: n1, to: n2, reliability: 0.85}
  - {name: E3, from: n2, to: n3, reliability: 0.95}
  - {name: E4, from: n3, to: T, reliability: 0.92}
