name: block-diagrams
description: >-
  Seven small block diagrams over a 100 h mission, with no repair.
  "repairnet solve block-diagrams --event-space" prints the paper's tables.
source: >-
  Joshi, Thakur and Sharma, "Analysis of System Reliability of the System with Different Configurations Using Event Space
  Method".

horizon: 100 h

units:
  U1: {failure: {law: exponential, reliability: 0.95, at: 100 h}, repair: never}
  U2: {failure: {law: exponential, reliability: 0.98, at: 100 h}, repair: never}
  U3: {failure: {law: exponential, reliability: 0.97, at: 100 h}, repair: never}
  U4: {failure: {law: exponential, reliability: 0.96, at: 100 h}, repair: never}

services:
  series: {series: [U1, U2]}
  parallel: {parallel: [U1, U2]}
  series-in-parallel: {parallel: [{series: [U1, U2]}, U3]}
  parallel-in-series: {series: [{parallel: [U1, U2]}, U3]}
  two-strings: {parallel: [{series: [U1, U2]}, {series: [U3, U4]}]}
  nested: {parallel: [U1, {series: [U2, {parallel: [U3, U4]}]}]}
  three-branches: {parallel: [U1, U2, {series: [U3, U4]}]}

variants:
  raised: {units.U1.failure.reliability: 0.96}

claims:
  - {service: series, figure: horizon.reliability, value: 0.931}
  - {service: parallel, figure: horizon.reliability, value: 0.999}
  - {service: series-in-parallel, figure: horizon.reliability, value: 0.998}
  - {service: parallel-in-series, figure: horizon.reliability, value: 0.969}
  - {service: two-strings, figure: horizon.reliability, value: 0.9952}
  - {service: nested, figure: horizon.reliability, value: 0.9719}
  - {service: three-branches, figure: horizon.reliability, value: 0.9989}
  - {variant: raised, service: series, figure: horizon.reliability, value: 0.9408}
  - {variant: raised, service: parallel, figure: horizon.reliability, value: 0.9992}
  - {variant: raised, service: series-in-parallel, figure: horizon.reliability, value: 0.9983}
  - {variant: raised, service: parallel-in-series, figure: horizon.reliability, value: 0.9693}
  - {variant: raised, service: two-strings, figure: horizon.reliability, value: 0.9864}
  - {variant: raised, service: nested, figure: horizon.reliability, value: 0.9995}
  - {variant: raised, service: three-branches, figure: horizon.reliability, value: 1.0000}
