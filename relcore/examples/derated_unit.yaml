format: 1
kind: generation
title: A unit with a derated state
description: >-
  The 50 MW unit can also run 20 MW short. Data: example 13 of a published thesis on transmission reliability.
peak_mw: 57
units:
  - {name: 25 MW, capacity_mw: 25, count: 2, forced_outage_rate: 0.02}
  - {name: 50 MW, capacity_mw: 50, forced_outage_rate: 0.007}
derated_states:
  - {unit: 50 MW, outage_mw: 20, probability: 0.033}
