format: 1
name: every key
description: Uses every key and law of format 1.
source: Made up.
horizon: 2 y
warmup: 1 w
freeze_while_down: site
crews:
  day: {size: 1, base: A, speed: 50 km/h, hours: [Mon-Fri 08:00-17:00, Sat 22:00-02:00], overtime: false, preempt: true, cost: 10 /h}
  night: {size: unlimited, travel: {law: uniform, low: 1 h, high: 3 h}, dispatch: impact, hours: Mon-Sun 17:00-08:00, overtime_cost: 30 /h}
spares:
  cards: {stock: 1, lead_time: {law: triangular, low: 1 d, mode: 2 d, high: 9 d}}
shocks:
  dig: {occurs: 1 y, hits: [A-*], probability: 50 %}
types:
  card: {failure: {law: gamma, shape: 2, mean: 90 d}, repair: {law: empirical, values: [3 h, 5 h]}, crew: day, spare: cards}
units:
  power:
    holdup: 1 h
    standby: 0.25
    switch: {delay: 10 min, failure_probability: 0.05, revert: true}
    inspection: 30 d
    hidden: standby
    repair: {law: fixed, value: 6 h}
    crew: [day, night]
    members:
      mains: {failure: {law: exponential, reliability: 0.5, at: 100 d}}
      generator:
        failure: {law: weibull, shape: 2, scale: 200 d}
        age: 50 d
        restoration: 0.5
        maintenance: {every: 1 y, first: 100 d, duration: 2 h}
  software: {failure: {law: musa-okumoto, initial_rate: 1e-3 /h, theta: 0.5}, repair: 10 min, crew: night, repair_cost: 5}
  mast: {failure: 500 FIT, repair: never, down_cost: 1 /h}
network:
  equipment: {shelf: {type: card, count: 3, need: 2}}
  nodes: {A: {lat: 50, lon: 8}, B: {lat: 50.5, lon: 8}, C: {lat: 50, lon: 9, equipment: {shelf: null}}}
  link: {failure: 20 per 1000 km per y, repair: {law: lognormal, mean: 12 h, sd: 8 h}, crew: [day, night], priority: 1}
  links: {A-B: {ends: [A, B], length: 70 km}, B-C: {ends: [B, C]}, A-C: {ends: [A, C]}}
  demands: [[A, C]]
services:
  site: {series: [power, mast, {at_least: 2, of: [software, A, B]}], target: 99.9 %, down_cost: 100 /h}
  either: {parallel: [{connect: [B, C], via: A-*}, B-C]}
  demand: {each: demand, protection: 1+1}
  radio:
    chain:
      start: up
      down: [down]
      transitions:
        - {from: up, to: down, rate: {curve: weibull, lambda: 2, beta: 1.5, unit: y}}
        - {from: down, to: up, rate: 0.1 /h}
variants:
  two: {crews.day.size: 2}
claims:
  - {service: site, figure: horizon.availability, value: 0.999, tolerance: 0.001, note: a guess, variant: two}
  - {service: either, like: radio}
