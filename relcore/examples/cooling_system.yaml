format: 1
kind: fault_tree
title: Loss of cooling
description: >-
  Two of three pumps must run, on the grid or a standby diesel. The pumps share a common cause, and everything is
  repaired. Data: illustrative rates.
top: No cooling
gates:
  - {name: No cooling, type: or, inputs: [Pumps lost, No power, Valve]}
  - {name: Pumps lost, type: vote, k: 2, inputs: [P1, P2, P3]}
  - {name: No power, type: and, inputs: [Grid, Diesel]}
events:
  - {name: P1, failures_per_year: 2, repair_hours: 24}
  - {name: P2, failures_per_year: 2, repair_hours: 24}
  - {name: P3, failures_per_year: 2, repair_hours: 24}
  - {name: Grid, failures_per_year: 3, repair_hours: 4}
  - {name: Diesel, failures_per_year: 6, repair_hours: 48}
  - {name: Valve, failures_per_year: 0.02, repair_hours: 12}
common_cause:
  - {name: Intake, model: beta_factor, members: [P1, P2, P3], factors: [0.03]}
