name: mirrored-system
description: >-
  Six parallel groups in series, each with one repairer, and their RAMD indices.
  Rates are taken as per hour. The paper's MTBF, MTTR, d and R(t) rows are those of one unit: see the one-unit variant,
  and "repairnet solve mirrored-system --ramd". For the system it multiplies the six rates, where they should add to 0.021.
source: >-
  Yusuf, Danjuma and Sufi (2022), "Reliability Availability Maintainability Dependability Analysis of Mirrored
  Distributed System".

horizon: 160 h

crews:
  crew-A: {size: 1}
  crew-B: {size: 1}
  crew-C: {size: 1}
  crew-D: {size: 1}
  crew-E: {size: 1}
  crew-F: {size: 1}

units:
  A: {count: 4, failure: 0.001 /h, repair: 0.6 /h, crew: crew-A}  # clients
  B: {count: 6, failure: 0.002 /h, repair: 0.8 /h, crew: crew-B}  # directory servers
  C: {count: 2, failure: 0.003 /h, repair: 1.0 /h, crew: crew-C}  # replicas
  D: {count: 2, failure: 0.004 /h, repair: 1.2 /h, crew: crew-D}  # replicas
  E: {count: 6, failure: 0.005 /h, repair: 1.4 /h, crew: crew-E}  # directory servers
  F: {count: 4, failure: 0.006 /h, repair: 1.6 /h, crew: crew-F}  # clients

services:
  system: {series: [A, B, C, D, E, F]}
  only-A: A
  only-B: B
  only-C: C
  only-D: D
  only-E: E
  only-F: F
  # The paper's chain for C: four states, and a constant rate of twice the unit's.
  printed-C:
    chain:
      start: S0
      down: [S3]
      transitions:
        - {from: S0, to: S1, rate: 0.006 /h}
        - {from: S1, to: S0, rate: 1.0 /h}
        - {from: S1, to: S2, rate: 0.006 /h}
        - {from: S2, to: S1, rate: 1.0 /h}
        - {from: S2, to: S3, rate: 0.006 /h}
        - {from: S3, to: S2, rate: 1.0 /h}

variants:
  one-unit:
    units.A.count: 1
    units.B.count: 1
    units.C.count: 1
    units.D.count: 1
    units.E.count: 1
    units.F.count: 1
  # Failure rates 50 times as high, so that a simulation sees every group down.
  stressed:
    units.A.failure: 0.05 /h
    units.B.failure: 0.1 /h
    units.C.failure: 0.15 /h
    units.D.failure: 0.2 /h
    units.E.failure: 0.25 /h
    units.F.failure: 0.3 /h

claims:
  - {service: only-A, figure: steady.availability, value: 0.9999}
  - {service: only-B, figure: steady.availability, value: 0.9999}
  - {service: only-C, figure: steady.availability, value: 0.9999}
  - {service: only-D, figure: steady.availability, value: 0.9999}
  - {service: only-E, figure: steady.availability, value: 0.9999}
  - {service: only-F, figure: steady.availability, value: 0.9999}
  - {service: system, figure: steady.availability, value: 0.9993}
  - {service: only-C, like: printed-C, note: the printed chain is not a parallel pair}
  - {variant: one-unit, service: only-A, figure: steady.mtbf_h, value: 1000}
  - {variant: one-unit, service: only-A, figure: steady.mttr_h, value: 1.6667}
  - {variant: one-unit, service: only-A, figure: ramd.d, value: 600}
  - {variant: one-unit, service: only-A, figure: ramd.d_min, value: 0.9999}
  - {variant: one-unit, service: only-B, figure: steady.mtbf_h, value: 500}
  - {variant: one-unit, service: only-B, figure: steady.mttr_h, value: 1.25}
  - {variant: one-unit, service: only-B, figure: ramd.d, value: 400}
  - {variant: one-unit, service: only-B, figure: ramd.d_min, value: 0.9999}
  - {variant: one-unit, service: only-C, figure: steady.mtbf_h, value: 333.3}
  - {variant: one-unit, service: only-C, figure: steady.mttr_h, value: 1}
  - {variant: one-unit, service: only-C, figure: ramd.d, value: 333.3}
  - {variant: one-unit, service: only-C, figure: ramd.d_min, value: 0.9999}
  - {variant: one-unit, service: only-D, figure: steady.mtbf_h, value: 250}
  - {variant: one-unit, service: only-D, figure: steady.mttr_h, value: 0.8333}
  - {variant: one-unit, service: only-D, figure: ramd.d, value: 300}
  - {variant: one-unit, service: only-D, figure: ramd.d_min, value: 0.9999}
  - {variant: one-unit, service: only-E, figure: steady.mtbf_h, value: 200}
  - {variant: one-unit, service: only-E, figure: steady.mttr_h, value: 0.7143}
  - {variant: one-unit, service: only-E, figure: ramd.d, value: 280}
  - {variant: one-unit, service: only-E, figure: ramd.d_min, value: 0.9999}
  - {variant: one-unit, service: only-F, figure: steady.mtbf_h, value: 166.7}
  - {variant: one-unit, service: only-F, figure: steady.mttr_h, value: 0.625}
  - {variant: one-unit, service: only-F, figure: ramd.d, value: 266.7}
  - {variant: one-unit, service: only-F, figure: ramd.d_min, value: 0.9999}
  - {variant: one-unit, service: only-B, figure: steady.mtbf_h, value: 5000, note: printed once in place of 500}
