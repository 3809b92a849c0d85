format: 1
kind: feeder
title: 'Alancuma, microgrids A to F'
description: >-
  Six connection points for a microgrid, each with wind or with PV, as scenarios under What if. Data: a published
  thesis on microgrid reliability; the branching and the equipment rates are fitted to its load-point tables.
  Point C is assumed to be on section 9, between B and D.
sources: [Kozluk]
sections:
  - {name: '1', from: Kozluk, to: n1, length_km: 0.05794, failures_per_year: 0.401609401, repair_hours: 0.114164644}
  - {name: '2', from: n1, to: n2, length_km: 0.02706, failures_per_year: 0.187565592, repair_hours: 0.053318869}
  - {name: '3', from: n2, to: n3, length_km: 0.20737, failures_per_year: 1.437379038, repair_hours: 0.408600659}
  - {name: '4', from: n2, to: n4, length_km: 0.07814, failures_per_year: 0.541625105, repair_hours: 0.153966608}
  - {name: '5', from: n4, to: n5, length_km: 0.07671, failures_per_year: 0.531713102, repair_hours: 0.151148944}
  - {name: '6', from: Kozluk, to: n6, length_km: 0.22769, failures_per_year: 1.578226518, repair_hours: 0.44863907}
  - {name: '7', from: n6, to: n7, length_km: 0.06382, failures_per_year: 0.442366447, repair_hours: 0.125750562}
  - {name: '8', from: n7, to: n8, length_km: 0.77434, failures_per_year: 5.367314867, repair_hours: 1.525755096}
  - {name: '9', from: n8, to: n9, length_km: 0.01732, failures_per_year: 0.120053069, repair_hours: 0.034127229}
  - {name: '10', from: n9, to: n10, length_km: 0.40004, failures_per_year: 2.772865459, repair_hours: 0.788236522}
  - {name: '11', from: n9, to: n11, length_km: 0.13616, failures_per_year: 0.943789023, repair_hours: 0.268288883}
  - {name: '12', from: n11, to: n12, length_km: 0.66562, failures_per_year: 4.613725395, repair_hours: 1.311533831}
  - {name: '13', from: n11, to: n13, length_km: 0.34554, failures_per_year: 2.395100317, repair_hours: 0.680850035}
loads:
  - {name: Yük 1, node: n3, customers: 203, average_kw: 368}
  - {name: Yük 2, node: n4, customers: 1, average_kw: 225}
  - {name: Yük 3, node: n5, customers: 1, average_kw: 372}
  - {name: Yük 4, node: n7, customers: 1, average_kw: 139.2}
  - {name: Yük 5, node: n10, customers: 112, average_kw: 92}
  - {name: Yük 6, node: n12, customers: 20, average_kw: 296}
  - {name: Yük 7, node: n13, customers: 7, average_kw: 32.7}
scenarios:
  - {scenario: 'A, wind', table: microgrids, row: A, action: add, column: section, value: '13'}
  - {scenario: 'A, wind', table: microgrids, row: A, action: add, column: failures_per_year, value: '1.266'}
  - {scenario: 'A, wind', table: microgrids, row: A, action: add, column: repair_hours, value: '5.739'}
  - {scenario: 'B, wind', table: microgrids, row: B, action: add, column: section, value: '11'}
  - {scenario: 'B, wind', table: microgrids, row: B, action: add, column: failures_per_year, value: '1.266'}
  - {scenario: 'B, wind', table: microgrids, row: B, action: add, column: repair_hours, value: '5.739'}
  - {scenario: 'C, wind', table: microgrids, row: C, action: add, column: section, value: '9'}
  - {scenario: 'C, wind', table: microgrids, row: C, action: add, column: failures_per_year, value: '1.266'}
  - {scenario: 'C, wind', table: microgrids, row: C, action: add, column: repair_hours, value: '5.739'}
  - {scenario: 'D, wind', table: microgrids, row: D, action: add, column: section, value: '7'}
  - {scenario: 'D, wind', table: microgrids, row: D, action: add, column: failures_per_year, value: '1.266'}
  - {scenario: 'D, wind', table: microgrids, row: D, action: add, column: repair_hours, value: '5.739'}
  - {scenario: 'E, wind', table: microgrids, row: E, action: add, column: section, value: '4'}
  - {scenario: 'E, wind', table: microgrids, row: E, action: add, column: failures_per_year, value: '1.266'}
  - {scenario: 'E, wind', table: microgrids, row: E, action: add, column: repair_hours, value: '5.739'}
  - {scenario: 'F, wind', table: microgrids, row: F, action: add, column: section, value: '2'}
  - {scenario: 'F, wind', table: microgrids, row: F, action: add, column: failures_per_year, value: '1.266'}
  - {scenario: 'F, wind', table: microgrids, row: F, action: add, column: repair_hours, value: '5.739'}
  - {scenario: 'A, PV', table: microgrids, row: A, action: add, column: section, value: '13'}
  - {scenario: 'A, PV', table: microgrids, row: A, action: add, column: failures_per_year, value: '2.499'}
  - {scenario: 'A, PV', table: microgrids, row: A, action: add, column: repair_hours, value: '5.016'}
  - {scenario: 'B, PV', table: microgrids, row: B, action: add, column: section, value: '11'}
  - {scenario: 'B, PV', table: microgrids, row: B, action: add, column: failures_per_year, value: '2.499'}
  - {scenario: 'B, PV', table: microgrids, row: B, action: add, column: repair_hours, value: '5.016'}
  - {scenario: 'C, PV', table: microgrids, row: C, action: add, column: section, value: '9'}
  - {scenario: 'C, PV', table: microgrids, row: C, action: add, column: failures_per_year, value: '2.499'}
  - {scenario: 'C, PV', table: microgrids, row: C, action: add, column: repair_hours, value: '5.016'}
  - {scenario: 'D, PV', table: microgrids, row: D, action: add, column: section, value: '7'}
  - {scenario: 'D, PV', table: microgrids, row: D, action: add, column: failures_per_year, value: '2.499'}
  - {scenario: 'D, PV', table: microgrids, row: D, action: add, column: repair_hours, value: '5.016'}
  - {scenario: 'E, PV', table: microgrids, row: E, action: add, column: section, value: '4'}
  - {scenario: 'E, PV', table: microgrids, row: E, action: add, column: failures_per_year, value: '2.499'}
  - {scenario: 'E, PV', table: microgrids, row: E, action: add, column: repair_hours, value: '5.016'}
  - {scenario: 'F, PV', table: microgrids, row: F, action: add, column: section, value: '2'}
  - {scenario: 'F, PV', table: microgrids, row: F, action: add, column: failures_per_year, value: '2.499'}
  - {scenario: 'F, PV', table: microgrids, row: F, action: add, column: repair_hours, value: '5.016'}
