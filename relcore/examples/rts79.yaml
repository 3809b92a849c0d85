format: 1
kind: generation
title: IEEE RTS 1979, generation
description: >-
  32 units with 3,405 MW against 8,736 hourly loads that peak at 2,850 MW. Data: the IEEE Reliability Test System of
  1979.
units:
  - {name: U20, capacity_mw: 20, count: 4, mttf_hours: 450, repair_hours: 50}
  - {name: U76, capacity_mw: 76, count: 4, mttf_hours: 1960, repair_hours: 40}
  - {name: U100, capacity_mw: 100, count: 3, mttf_hours: 1200, repair_hours: 50}
  - {name: U197, capacity_mw: 197, count: 3, mttf_hours: 950, repair_hours: 50}
  - {name: U12, capacity_mw: 12, count: 5, mttf_hours: 2940, repair_hours: 60}
  - {name: U155, capacity_mw: 155, count: 4, mttf_hours: 960, repair_hours: 40}
  - {name: U400, capacity_mw: 400, count: 2, mttf_hours: 1100, repair_hours: 150}
  - {name: U50, capacity_mw: 50, count: 6, mttf_hours: 1980, repair_hours: 20}
  - {name: U350, capacity_mw: 350, count: 1, mttf_hours: 1150, repair_hours: 100}
load: rts79_load.csv
