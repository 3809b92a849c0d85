format: 1
kind: fault_tree
title: Inhibit, xor, nor and nand gates
description: >-
  A non-coherent tree with repeated events. Data: made up to show the gates.
top: Top
gates:
  - {name: Top, type: or, inputs: [Fire, X, Y]}
  - {name: Fire, type: inhibit, inputs: [Fuel, Heat, Oxygen]}
  - {name: X, type: xor, inputs: [A, B]}
  - {name: Y, type: nor, inputs: [N, C]}
  - {name: N, type: nand, inputs: [A, Fuel]}
events:
  - {name: Fuel, probability: 0.3}
  - {name: Heat, probability: 0.2}
  - {name: Oxygen, probability: 0.9, type: conditioning}
  - {name: A, probability: 0.1}
  - {name: B, probability: 0.15}
  - {name: C, probability: 0.4, type: undeveloped}
