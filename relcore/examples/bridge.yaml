format: 1
kind: network
title: Bridge
description: >-
  The smallest network that is neither series nor parallel. With every component at 0.9 its reliability is 0.97848.
  Data: a textbook case.
source: S
target: T
components:
  - {name: A, from: S, to: a, reliability: 0.9}
  - {name: B, from: a, to: T, reliability: 0.9}
  - {name: C, from: a, to: b, reliability: 0.9}
  - {name: D, from: S, to: b, reliability: 0.9}
  - {name: E, from: b, to: T, reliability: 0.9}
