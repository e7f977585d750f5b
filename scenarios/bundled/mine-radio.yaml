name: mine-radio
description: >-
  Two or three radio gateways in parallel, as hand-written chains whose rates vary with calendar time.
  The paper prints limits (89.88%, 69.67% or 60.67%, and 89.88% for two gateways; 91.77% and 99.12% for three) but no
  parameters, so they cannot be reproduced and no claims are made: every parameter here is illustrative.
  The exponential and Poisson curves have a finite integral, so those chains freeze, and their limit depends on the start.
  The physical model, with constant rates, stands beside them.
source: >-
  Bazargur, Bataa and Budjav, "System availability study results in the example of radio communication system in the
  underground mine".

horizon: 5 y

units:
  gateway-1: {failure: 0.6 /y, repair: 2 /y}
  gateway-2: {failure: 0.8 /y, repair: 2.5 /y}
  gateway-3: {failure: 1 /y, repair: 3 /y}

# A state's name lists the gateways that are down.
services:
  two-physical: {parallel: [gateway-1, gateway-2]}
  three-physical: {parallel: [gateway-*]}
  two-weibull:
    chain:
      start: all-up
      down: [down-12]
      transitions:
        - {from: all-up, to: down-1, rate: {curve: weibull, lambda: 0.6, beta: 1.2, unit: y}}
        - {from: down-1, to: all-up, rate: {curve: weibull, lambda: 2, beta: 1.2, unit: y}}
        - {from: all-up, to: down-2, rate: {curve: weibull, lambda: 0.8, beta: 1.2, unit: y}}
        - {from: down-2, to: all-up, rate: {curve: weibull, lambda: 2.5, beta: 1.2, unit: y}}
        - {from: down-1, to: down-12, rate: {curve: weibull, lambda: 1.2, beta: 1.2, unit: y}}
        - {from: down-12, to: down-1, rate: {curve: weibull, lambda: 3, beta: 1.2, unit: y}}
        - {from: down-2, to: down-12, rate: {curve: weibull, lambda: 0.9, beta: 1.2, unit: y}}
        - {from: down-12, to: down-2, rate: {curve: weibull, lambda: 2.4, beta: 1.2, unit: y}}
        - {from: all-up, to: down-12, rate: {curve: weibull, lambda: 0.1, beta: 1.2, unit: y}}
        - {from: down-12, to: all-up, rate: {curve: weibull, lambda: 0.5, beta: 1.2, unit: y}}
  two-exponential:
    chain:
      start: all-up
      down: [down-12]
      transitions:
        - {from: all-up, to: down-1, rate: {curve: exponential, lambda: 0.6, unit: y}}
        - {from: down-1, to: all-up, rate: {curve: exponential, lambda: 2, unit: y}}
        - {from: all-up, to: down-2, rate: {curve: exponential, lambda: 0.8, unit: y}}
        - {from: down-2, to: all-up, rate: {curve: exponential, lambda: 2.5, unit: y}}
        - {from: down-1, to: down-12, rate: {curve: exponential, lambda: 1.2, unit: y}}
        - {from: down-12, to: down-1, rate: {curve: exponential, lambda: 3, unit: y}}
        - {from: down-2, to: down-12, rate: {curve: exponential, lambda: 0.9, unit: y}}
        - {from: down-12, to: down-2, rate: {curve: exponential, lambda: 2.4, unit: y}}
        - {from: all-up, to: down-12, rate: {curve: exponential, lambda: 0.1, unit: y}}
        - {from: down-12, to: all-up, rate: {curve: exponential, lambda: 0.5, unit: y}}
  two-poisson:
    chain:
      start: all-up
      down: [down-12]
      transitions:
        - {from: all-up, to: down-1, rate: {curve: poisson, lambda: 0.6, unit: y}}
        - {from: down-1, to: all-up, rate: {curve: poisson, lambda: 2, unit: y}}
        - {from: all-up, to: down-2, rate: {curve: poisson, lambda: 0.8, unit: y}}
        - {from: down-2, to: all-up, rate: {curve: poisson, lambda: 2.5, unit: y}}
        - {from: down-1, to: down-12, rate: {curve: poisson, lambda: 1.2, unit: y}}
        - {from: down-12, to: down-1, rate: {curve: poisson, lambda: 3, unit: y}}
        - {from: down-2, to: down-12, rate: {curve: poisson, lambda: 0.9, unit: y}}
        - {from: down-12, to: down-2, rate: {curve: poisson, lambda: 2.4, unit: y}}
        - {from: all-up, to: down-12, rate: {curve: poisson, lambda: 0.1, unit: y}}
        - {from: down-12, to: all-up, rate: {curve: poisson, lambda: 0.5, unit: y}}
  three-weibull:
    chain:
      start: down-1
      down: [down-123]
      transitions:
        - {from: all-up, to: down-1, rate: {curve: weibull, lambda: 0.6, beta: 1.2, unit: y}}
        - {from: down-1, to: all-up, rate: {curve: weibull, lambda: 2, beta: 1.2, unit: y}}
        - {from: all-up, to: down-2, rate: {curve: weibull, lambda: 0.8, beta: 1.2, unit: y}}
        - {from: down-2, to: all-up, rate: {curve: weibull, lambda: 2.5, beta: 1.2, unit: y}}
        - {from: all-up, to: down-3, rate: {curve: weibull, lambda: 1, beta: 1.2, unit: y}}
        - {from: down-3, to: all-up, rate: {curve: weibull, lambda: 3, beta: 1.2, unit: y}}
        - {from: down-1, to: down-12, rate: {curve: weibull, lambda: 0.8, beta: 1.2, unit: y}}
        - {from: down-12, to: down-1, rate: {curve: weibull, lambda: 2.5, beta: 1.2, unit: y}}
        - {from: down-1, to: down-13, rate: {curve: weibull, lambda: 1, beta: 1.2, unit: y}}
        - {from: down-13, to: down-1, rate: {curve: weibull, lambda: 3, beta: 1.2, unit: y}}
        - {from: down-2, to: down-12, rate: {curve: weibull, lambda: 0.6, beta: 1.2, unit: y}}
        - {from: down-12, to: down-2, rate: {curve: weibull, lambda: 2, beta: 1.2, unit: y}}
        - {from: down-2, to: down-23, rate: {curve: weibull, lambda: 1, beta: 1.2, unit: y}}
        - {from: down-23, to: down-2, rate: {curve: weibull, lambda: 3, beta: 1.2, unit: y}}
        - {from: down-3, to: down-13, rate: {curve: weibull, lambda: 0.6, beta: 1.2, unit: y}}
        - {from: down-13, to: down-3, rate: {curve: weibull, lambda: 2, beta: 1.2, unit: y}}
        - {from: down-3, to: down-23, rate: {curve: weibull, lambda: 0.8, beta: 1.2, unit: y}}
        - {from: down-23, to: down-3, rate: {curve: weibull, lambda: 2.5, beta: 1.2, unit: y}}
        - {from: down-12, to: down-123, rate: {curve: weibull, lambda: 1, beta: 1.2, unit: y}}
        - {from: down-123, to: down-12, rate: {curve: weibull, lambda: 3, beta: 1.2, unit: y}}
        - {from: down-13, to: down-123, rate: {curve: weibull, lambda: 0.8, beta: 1.2, unit: y}}
        - {from: down-123, to: down-13, rate: {curve: weibull, lambda: 2.5, beta: 1.2, unit: y}}
        - {from: down-23, to: down-123, rate: {curve: weibull, lambda: 0.6, beta: 1.2, unit: y}}
        - {from: down-123, to: down-23, rate: {curve: weibull, lambda: 2, beta: 1.2, unit: y}}
  three-exponential:
    chain:
      start: down-1
      down: [down-123]
      transitions:
        - {from: all-up, to: down-1, rate: {curve: exponential, lambda: 0.6, unit: y}}
        - {from: down-1, to: all-up, rate: {curve: exponential, lambda: 2, unit: y}}
        - {from: all-up, to: down-2, rate: {curve: exponential, lambda: 0.8, unit: y}}
        - {from: down-2, to: all-up, rate: {curve: exponential, lambda: 2.5, unit: y}}
        - {from: all-up, to: down-3, rate: {curve: exponential, lambda: 1, unit: y}}
        - {from: down-3, to: all-up, rate: {curve: exponential, lambda: 3, unit: y}}
        - {from: down-1, to: down-12, rate: {curve: exponential, lambda: 0.8, unit: y}}
        - {from: down-12, to: down-1, rate: {curve: exponential, lambda: 2.5, unit: y}}
        - {from: down-1, to: down-13, rate: {curve: exponential, lambda: 1, unit: y}}
        - {from: down-13, to: down-1, rate: {curve: exponential, lambda: 3, unit: y}}
        - {from: down-2, to: down-12, rate: {curve: exponential, lambda: 0.6, unit: y}}
        - {from: down-12, to: down-2, rate: {curve: exponential, lambda: 2, unit: y}}
        - {from: down-2, to: down-23, rate: {curve: exponential, lambda: 1, unit: y}}
        - {from: down-23, to: down-2, rate: {curve: exponential, lambda: 3, unit: y}}
        - {from: down-3, to: down-13, rate: {curve: exponential, lambda: 0.6, unit: y}}
        - {from: down-13, to: down-3, rate: {curve: exponential, lambda: 2, unit: y}}
        - {from: down-3, to: down-23, rate: {curve: exponential, lambda: 0.8, unit: y}}
        - {from: down-23, to: down-3, rate: {curve: exponential, lambda: 2.5, unit: y}}
        - {from: down-12, to: down-123, rate: {curve: exponential, lambda: 1, unit: y}}
        - {from: down-123, to: down-12, rate: {curve: exponential, lambda: 3, unit: y}}
        - {from: down-13, to: down-123, rate: {curve: exponential, lambda: 0.8, unit: y}}
        - {from: down-123, to: down-13, rate: {curve: exponential, lambda: 2.5, unit: y}}
        - {from: down-23, to: down-123, rate: {curve: exponential, lambda: 0.6, unit: y}}
        - {from: down-123, to: down-23, rate: {curve: exponential, lambda: 2, unit: y}}
  three-poisson:
    chain:
      start: down-1
      down: [down-123]
      transitions:
        - {from: all-up, to: down-1, rate: {curve: poisson, lambda: 0.6, unit: y}}
        - {from: down-1, to: all-up, rate: {curve: poisson, lambda: 2, unit: y}}
        - {from: all-up, to: down-2, rate: {curve: poisson, lambda: 0.8, unit: y}}
        - {from: down-2, to: all-up, rate: {curve: poisson, lambda: 2.5, unit: y}}
        - {from: all-up, to: down-3, rate: {curve: poisson, lambda: 1, unit: y}}
        - {from: down-3, to: all-up, rate: {curve: poisson, lambda: 3, unit: y}}
        - {from: down-1, to: down-12, rate: {curve: poisson, lambda: 0.8, unit: y}}
        - {from: down-12, to: down-1, rate: {curve: poisson, lambda: 2.5, unit: y}}
        - {from: down-1, to: down-13, rate: {curve: poisson, lambda: 1, unit: y}}
        - {from: down-13, to: down-1, rate: {curve: poisson, lambda: 3, unit: y}}
        - {from: down-2, to: down-12, rate: {curve: poisson, lambda: 0.6, unit: y}}
        - {from: down-12, to: down-2, rate: {curve: poisson, lambda: 2, unit: y}}
        - {from: down-2, to: down-23, rate: {curve: poisson, lambda: 1, unit: y}}
        - {from: down-23, to: down-2, rate: {curve: poisson, lambda: 3, unit: y}}
        - {from: down-3, to: down-13, rate: {curve: poisson, lambda: 0.6, unit: y}}
        - {from: down-13, to: down-3, rate: {curve: poisson, lambda: 2, unit: y}}
        - {from: down-3, to: down-23, rate: {curve: poisson, lambda: 0.8, unit: y}}
        - {from: down-23, to: down-3, rate: {curve: poisson, lambda: 2.5, unit: y}}
        - {from: down-12, to: down-123, rate: {curve: poisson, lambda: 1, unit: y}}
        - {from: down-123, to: down-12, rate: {curve: poisson, lambda: 3, unit: y}}
        - {from: down-13, to: down-123, rate: {curve: poisson, lambda: 0.8, unit: y}}
        - {from: down-123, to: down-13, rate: {curve: poisson, lambda: 2.5, unit: y}}
        - {from: down-23, to: down-123, rate: {curve: poisson, lambda: 0.6, unit: y}}
        - {from: down-123, to: down-23, rate: {curve: poisson, lambda: 2, unit: y}}
