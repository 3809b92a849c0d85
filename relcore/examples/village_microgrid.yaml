format: 1
kind: feeder
title: A village on wind, PV and a battery
description: >-
  A long rural line with a recloser, temporary faults and damage costs. Its far end can island on limited resources,
  with the clinic served first. Data: illustrative.
sources: [Grid]
fuse_saving: true
saidi_limit: 8
types:
  - {name: Overhead, failures_per_km_year: 0.12, temporary_per_km_year: 0.4, repair_hours: 6}
sections:
  - {name: Trunk, from: Grid, to: Fork, type: Overhead, length_km: 9, from_device: recloser}
  - {name: Farms, from: Fork, to: F, type: Overhead, length_km: 4, from_device: fuse}
  - {name: Pass, from: Fork, to: Gate, type: Overhead, length_km: 12, from_device: disconnector, switching_hours: 0.1}
  - {name: Village, from: Gate, to: V, type: Overhead, length_km: 0.6}
  - {name: Lane, from: V, to: C, type: Overhead, length_km: 0.2, from_device: fuse}
loads:
  - {name: Farms, node: F, customers: 40, average_kw: 120}
  - {name: Homes, node: V, customers: 260, average_kw: 210, profile: Evening}
  - {name: Clinic, node: C, customers: 1, average_kw: 45, sector: health, critical: true}
microgrids:
  - {name: Island, section: Village, islanding_success: 0.95}
resources:
  - {name: Turbine, microgrid: Island, type: wind, rated_kw: 250, mean_wind_speed: 6.5}
  - {name: Roofs, microgrid: Island, type: pv, rated_kw: 300, latitude: 40.7}
  - {name: Battery, microgrid: Island, type: battery, rated_kw: 350, energy_kwh: 700, efficiency: 0.9, initial_charge: 0.8}
  - {name: Genset, microgrid: Island, type: diesel, rated_kw: 60, start_failure: 0.05}
damage:
  - {hours: 0, cost_per_kw: 0.2}
  - {hours: 1, cost_per_kw: 1.5}
  - {hours: 8, cost_per_kw: 18}
  - {sector: health, hours: 0, cost_per_kw: 5}
  - {sector: health, hours: 1, cost_per_kw: 40}
  - {sector: health, hours: 8, cost_per_kw: 260}
profiles:
  - {profile: Evening, value: 0.6}
  - {profile: Evening, value: 0.55}
  - {profile: Evening, value: 0.5}
  - {profile: Evening, value: 0.5}
  - {profile: Evening, value: 0.5}
  - {profile: Evening, value: 0.6}
  - {profile: Evening, value: 0.8}
  - {profile: Evening, value: 1}
  - {profile: Evening, value: 1}
  - {profile: Evening, value: 0.9}
  - {profile: Evening, value: 0.9}
  - {profile: Evening, value: 0.9}
  - {profile: Evening, value: 1}
  - {profile: Evening, value: 0.9}
  - {profile: Evening, value: 0.9}
  - {profile: Evening, value: 0.9}
  - {profile: Evening, value: 1}
  - {profile: Evening, value: 1.3}
  - {profile: Evening, value: 1.6}
  - {profile: Evening, value: 1.7}
  - {profile: Evening, value: 1.6}
  - {profile: Evening, value: 1.4}
  - {profile: Evening, value: 1.1}
  - {profile: Evening, value: 0.8}
