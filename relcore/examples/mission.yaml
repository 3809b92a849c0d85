format: 1
kind: network
title: Two pumps on a 500 h mission
description: >-
  No repair, so the reliability falls with time. The pair's MTTF is 1.5 times a pump's. Data: a textbook case.
source: S
target: T
mission_hours: 500
components:
  - {name: P1, from: S, to: T, mttf_hours: 1000}
  - {name: P2, from: S, to: T, mttf_hours: 1000}
