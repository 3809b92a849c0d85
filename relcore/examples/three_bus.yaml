format: 1
kind: composite
title: Three buses
description: >-
  Two plants and one load of 110 MW with 5 MW of losses. Data: examples 16 and 17 of a published thesis on
  transmission reliability.
buses:
  - {name: '1'}
  - {name: '2'}
  - {name: '3', load_mw: 115}
units:
  - {name: Plant 1, capacity_mw: 20, count: 4, failures_per_year: 1, forced_outage_rate: 0.01, bus: '1'}
  - {name: Plant 2, capacity_mw: 30, count: 2, failures_per_year: 3, forced_outage_rate: 0.05, bus: '2'}
lines:
  - {name: L1, from: '1', to: '2', reactance_pu: 0.48, rating_mw: 80, failures_per_year: 4, repair_hours: 8}
  - {name: L2, from: '1', to: '3', reactance_pu: 0.5, rating_mw: 100, failures_per_year: 5, repair_hours: 8}
  - {name: L3, from: '2', to: '3', reactance_pu: 0.42, rating_mw: 90, failures_per_year: 3, repair_hours: 10}
