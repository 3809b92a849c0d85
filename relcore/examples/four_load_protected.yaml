format: 1
kind: feeder
title: Four-load feeder, fully protected
description: >-
  The same feeder with fused laterals, disconnectors along the main line and a tie at its end. Data: the textbook
  four-load radial feeder, as a published thesis on microgrid reliability gives it.
sources: [SRC]
switching_hours: 0.5
sections:
  - {name: '1', from: SRC, to: N1, length_km: 2, failures_per_km_year: 0.1, repair_hours: 4, from_device: breaker}
  - {name: '2', from: N1, to: N2, length_km: 1, failures_per_km_year: 0.1, repair_hours: 4, from_device: disconnector}
  - {name: '3', from: N2, to: N3, length_km: 3, failures_per_km_year: 0.1, repair_hours: 4, from_device: disconnector}
  - {name: '4', from: N3, to: N4, length_km: 2, failures_per_km_year: 0.1, repair_hours: 4, from_device: disconnector}
  - {name: a, from: N1, to: A, length_km: 1, failures_per_km_year: 0.2, repair_hours: 2, from_device: fuse}
  - {name: b, from: N2, to: B, length_km: 3, failures_per_km_year: 0.2, repair_hours: 2, from_device: fuse}
  - {name: c, from: N3, to: C, length_km: 2, failures_per_km_year: 0.2, repair_hours: 2, from_device: fuse}
  - {name: d, from: N4, to: D, length_km: 1, failures_per_km_year: 0.2, repair_hours: 2, from_device: fuse}
loads:
  - {name: A, node: A, customers: 1000, average_kw: 5000}
  - {name: B, node: B, customers: 800, average_kw: 4000}
  - {name: C, node: C, customers: 700, average_kw: 3000}
  - {name: D, node: D, customers: 500, average_kw: 2000}
ties:
  - {name: Tie 1, from: N4, to: SRC}
