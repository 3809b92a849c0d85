# Problems of the otbenchmark collection (TNO reliability challenge, 2019), and the concrete beam.
# Each `pf` was computed by quadrature.
concrete_beam:
  pf: 3.1866670e-03
  variables:
    - {name: As, distribution: normal, mean: 1005, std: 50}
    - {name: fy, distribution: lognormal, mean: 220, std: 22}
    - {name: d, distribution: normal, mean: 450, std: 7}
    - {name: b, distribution: normal, mean: 300, std: 0}
    - {name: fc, distribution: lognormal, mean: 20, std: 3}
    - {name: M, distribution: gumbel, mean: 30, std: 15}
  limit_states:
    - {name: Bending, expression: As*fy*(d - 0.59*As*fy/(b*fc))*1e-6 - M}
rp8:
  pf: 7.8979370e-04
  variables:
    - {name: x1, distribution: lognormal, mean: 120.0, std: 12.0}
    - {name: x2, distribution: lognormal, mean: 120.0, std: 12.0}
    - {name: x3, distribution: lognormal, mean: 120.0, std: 12.0}
    - {name: x4, distribution: lognormal, mean: 120.0, std: 12.0}
    - {name: x5, distribution: lognormal, mean: 50.0, std: 10.0}
    - {name: x6, distribution: lognormal, mean: 40.0, std: 8.0}
  limit_states:
    - {name: g, expression: x1 + 2*x2 + 2*x3 + x4 - 5*x5 - 5*x6}
rp14:
  pf: 7.7285240e-04
  variables:
    - {name: x1, distribution: uniform, mean: 75.0, std: 2.886751345948129}
    - {name: x2, distribution: normal, mean: 39.0, std: 0.1}
    - {name: x3, distribution: gumbel, mean: 1500.0, std: 350.0}
    - {name: x4, distribution: normal, mean: 400.0, std: 0.1}
    - {name: x5, distribution: normal, mean: 250000.0, std: 35000.0}
  limit_states:
    - {name: g, expression: x1 - 32/(3.141592653589793*x2**3)*sqrt(x3**2*x4**2/16 + x5**2)}
rp22:
  pf: 4.2073060e-03
  variables:
    - {name: x1, distribution: normal, mean: 0.0, std: 1.0}
    - {name: x2, distribution: normal, mean: 0.0, std: 1.0}
  limit_states:
    - {name: g, expression: 2.5 - (x1 + x2)/sqrt(2) + 0.1*(x1 - x2)**2}
rp25:
  pf: 4.1485660e-05
  variables:
    - {name: x1, distribution: normal, mean: 0.0, std: 1.0}
    - {name: x2, distribution: normal, mean: 0.0, std: 1.0}
  limit_states:
    - {name: g, expression: 'max(x1**2 - 8*x2 + 16, -16*x1 + x2 + 32)'}
rp28:
  pf: 1.4532950e-07
  variables:
    - {name: x1, distribution: normal, mean: 78064.0, std: 11710.0}
    - {name: x2, distribution: normal, mean: 0.0104, std: 0.00156}
  limit_states:
    - {name: g, expression: x1*x2 - 146.14}
rp31:
  pf: 3.2266810e-03
  variables:
    - {name: x1, distribution: normal, mean: 0.0, std: 1.0}
    - {name: x2, distribution: normal, mean: 0.0, std: 1.0}
  limit_states:
    - {name: g, expression: 2 - x2 + 256*x1**4}
rp35:
  pf: 3.4789460e-03
  variables:
    - {name: x1, distribution: normal, mean: 0.0, std: 1.0}
    - {name: x2, distribution: normal, mean: 0.0, std: 1.0}
  limit_states:
    - {name: g, expression: 'min(2 - x2 + exp(-0.1*x1**2) + (0.2*x1)**4, 4.5 - x1*x2)'}
rp54:
  pf: 9.9060310e-04
  variables:
    - {name: x1, distribution: exponential, mean: 1.0, std: 1.0}
    - {name: x2, distribution: exponential, mean: 1.0, std: 1.0}
    - {name: x3, distribution: exponential, mean: 1.0, std: 1.0}
    - {name: x4, distribution: exponential, mean: 1.0, std: 1.0}
    - {name: x5, distribution: exponential, mean: 1.0, std: 1.0}
    - {name: x6, distribution: exponential, mean: 1.0, std: 1.0}
    - {name: x7, distribution: exponential, mean: 1.0, std: 1.0}
    - {name: x8, distribution: exponential, mean: 1.0, std: 1.0}
    - {name: x9, distribution: exponential, mean: 1.0, std: 1.0}
    - {name: x10, distribution: exponential, mean: 1.0, std: 1.0}
    - {name: x11, distribution: exponential, mean: 1.0, std: 1.0}
    - {name: x12, distribution: exponential, mean: 1.0, std: 1.0}
    - {name: x13, distribution: exponential, mean: 1.0, std: 1.0}
    - {name: x14, distribution: exponential, mean: 1.0, std: 1.0}
    - {name: x15, distribution: exponential, mean: 1.0, std: 1.0}
    - {name: x16, distribution: exponential, mean: 1.0, std: 1.0}
    - {name: x17, distribution: exponential, mean: 1.0, std: 1.0}
    - {name: x18, distribution: exponential, mean: 1.0, std: 1.0}
    - {name: x19, distribution: exponential, mean: 1.0, std: 1.0}
    - {name: x20, distribution: exponential, mean: 1.0, std: 1.0}
  limit_states:
    - {name: g, expression: x1 + x2 + x3 + x4 + x5 + x6 + x7 + x8 + x9 + x10 + x11 + x12 + x13 + x14 + x15 + x16 + x17 + x18 + x19 + x20 - 8.951}
rp57:
  pf: 2.8237510e-02
  variables:
    - {name: x1, distribution: normal, mean: 0.0, std: 1.0}
    - {name: x2, distribution: normal, mean: 0.0, std: 1.0}
  limit_states:
    - {name: g, expression: 'min(max(3 - x1**2 + x2**3, 2 - x1 - 8*x2), (x1 + 3)**2 + (x2 + 3)**2 - 4)'}
rp75:
  pf: 9.8192990e-03
  variables:
    - {name: x1, distribution: normal, mean: 0.0, std: 1.0}
    - {name: x2, distribution: normal, mean: 0.0, std: 1.0}
  limit_states:
    - {name: g, expression: 3 - x1*x2}
rp89:
  pf: 5.4712810e-03
  variables:
    - {name: x1, distribution: normal, mean: 0.0, std: 1.0}
    - {name: x2, distribution: normal, mean: 0.0, std: 1.0}
  limit_states:
    - {name: g, expression: 'min(8 - x1**2 - x2, 6 - x1/5 - x2)'}
rp107:
  pf: 2.8665160e-07
  variables:
    - {name: x1, distribution: normal, mean: 0.0, std: 1.0}
    - {name: x2, distribution: normal, mean: 0.0, std: 1.0}
    - {name: x3, distribution: normal, mean: 0.0, std: 1.0}
    - {name: x4, distribution: normal, mean: 0.0, std: 1.0}
    - {name: x5, distribution: normal, mean: 0.0, std: 1.0}
    - {name: x6, distribution: normal, mean: 0.0, std: 1.0}
    - {name: x7, distribution: normal, mean: 0.0, std: 1.0}
    - {name: x8, distribution: normal, mean: 0.0, std: 1.0}
    - {name: x9, distribution: normal, mean: 0.0, std: 1.0}
    - {name: x10, distribution: normal, mean: 0.0, std: 1.0}
  limit_states:
    - {name: g, expression: 5*sqrt(10) - (x1 + x2 + x3 + x4 + x5 + x6 + x7 + x8 + x9 + x10)}
four_branch:
  pf: 2.2227950e-03
  variables:
    - {name: x1, distribution: normal, mean: 0.0, std: 1.0}
    - {name: x2, distribution: normal, mean: 0.0, std: 1.0}
  limit_states:
    - {name: g, expression: 'min(3 + 0.1*(x1 - x2)**2 - (x1 + x2)/sqrt(2), 3 + 0.1*(x1 - x2)**2 + (x1 + x2)/sqrt(2), x1 - x2 + 7/sqrt(2), x2 - x1 + 7/sqrt(2))'}
