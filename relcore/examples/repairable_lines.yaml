format: 1
kind: network
title: Two repairable lines
description: >-
  Two lines in parallel, each with its own repair: availability, failure frequency and mean outage time. Data: a
  textbook case.
source: S
target: T
components:
  - {name: L1, from: S, to: T, failures_per_year: 0.5, repair_hours: 7.5}
  - {name: L2, from: S, to: T, failures_per_year: 2, repair_hours: 10}
