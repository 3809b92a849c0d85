format: 1
kind: generation
title: 100 MW against daily peaks
description: >-
  Three units against a year of daily peaks, small enough to check by hand. Data: examples 12 and 15 of a published
  thesis on transmission reliability.
load_step: day
units:
  - {name: 25 MW, capacity_mw: 25, count: 2, forced_outage_rate: 0.02}
  - {name: 50 MW, capacity_mw: 50, forced_outage_rate: 0.02}
load:
  - {mw: 57, count: 12}
  - {mw: 52, count: 83}
  - {mw: 46, count: 107}
  - {mw: 41, count: 116}
  - {mw: 34, count: 47}
