format: 1
kind: generation
title: Six 40 MW units
description: >-
  With failure rates, so the table has frequencies and durations. Data: table 4.1 of a published thesis on
  transmission reliability.
peak_mw: 180
units:
  - {name: G, capacity_mw: 40, count: 6, failures_per_year: 3.65, forced_outage_rate: 0.02}
