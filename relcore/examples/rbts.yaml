format: 1
kind: composite
title: Roy Billinton Test System
description: >-
  Six buses, eleven units and nine lines at the peak load of 185 MW. Data: the Roy Billinton Test System.
buses:
  - {name: '1'}
  - {name: '2', load_mw: 20, priority: 5}
  - {name: '3', load_mw: 85, priority: 1}
  - {name: '4', load_mw: 40, priority: 3}
  - {name: '5', load_mw: 20, priority: 4}
  - {name: '6', load_mw: 20, priority: 2}
units:
  - {name: U40 bus 1, bus: '1', capacity_mw: 40, count: 2, mttf_hours: 1460, forced_outage_rate: 0.03}
  - {name: U10 bus 1, bus: '1', capacity_mw: 10, count: 1, mttf_hours: 2190, forced_outage_rate: 0.02}
  - {name: U20 bus 1, bus: '1', capacity_mw: 20, count: 1, mttf_hours: 1752, forced_outage_rate: 0.025}
  - {name: U5 bus 2, bus: '2', capacity_mw: 5, count: 2, mttf_hours: 4380, forced_outage_rate: 0.01}
  - {name: U40 bus 2, bus: '2', capacity_mw: 40, count: 1, mttf_hours: 2920, forced_outage_rate: 0.02}
  - {name: U20 bus 2, bus: '2', capacity_mw: 20, count: 4, mttf_hours: 3650, forced_outage_rate: 0.015}
lines:
  - {name: L1, from: '1', to: '3', reactance_pu: 0.18, rating_mw: 85, failures_per_year: 1.5, repair_hours: 10}
  - {name: L2, from: '2', to: '4', reactance_pu: 0.6, rating_mw: 71, failures_per_year: 5.0, repair_hours: 10}
  - {name: L3, from: '1', to: '2', reactance_pu: 0.48, rating_mw: 71, failures_per_year: 4.0, repair_hours: 10}
  - {name: L4, from: '3', to: '4', reactance_pu: 0.12, rating_mw: 71, failures_per_year: 1.0, repair_hours: 10}
  - {name: L5, from: '3', to: '5', reactance_pu: 0.12, rating_mw: 71, failures_per_year: 1.0, repair_hours: 10}
  - {name: L6, from: '1', to: '3', reactance_pu: 0.18, rating_mw: 85, failures_per_year: 1.5, repair_hours: 10}
  - {name: L7, from: '2', to: '4', reactance_pu: 0.6, rating_mw: 71, failures_per_year: 5.0, repair_hours: 10}
  - {name: L8, from: '4', to: '5', reactance_pu: 0.12, rating_mw: 71, failures_per_year: 1.0, repair_hours: 10}
  - {name: L9, from: '5', to: '6', reactance_pu: 0.12, rating_mw: 71, failures_per_year: 1.0, repair_hours: 10}
