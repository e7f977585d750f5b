name: railway-operations
description: >-
  The railway as it might be run: two depots, day shifts with on-call, mains with generator and battery, spares and costs.
  Only the fibre failure counts and the station units' failure rate come from the paper. The mains, battery, generator-start
  and switch figures are second-hand and indicative. Everything else is assumed, for illustration.
source: >-
  Yazdani, Hajizadeh, Ghazi Maghrebi and Afshar Kazemi (2021), "Reliability Analysis, Modeling and Simulation of Optical
  Transmission Network", doi:10.22068/ijrare.281. Mains: US EIA, 2017. Battery: California Public Utilities
  Commission. Generator start: NREL REopt default. Protection switch: SONET equipment manuals.

horizon: 3 y
warmup: 90 d

crews:  # all assumed
  west: {size: 1, base: C, speed: 60 km/h, hours: Mon-Fri 08:00-17:00, next_job: direct, cost: 60 /h, overtime_cost: 90 /h}
  east: {size: 1, base: K, speed: 60 km/h, hours: Mon-Fri 08:00-17:00, next_job: direct, cost: 60 /h, overtime_cost: 90 /h}
  on-call: {size: 1, base: G, speed: 60 km/h, travel: 1 h, dispatch: impact, next_job: direct, cost: 25 /h, callout_cost: 200}
  utility: {size: unlimited}  # the power company, which mends the mains

spares:  # assumed
  cards: {stock: 2, lead_time: 30 d}

types:
  fibre:  # all assumed
    detection: 10 min
    crew: [{nearest: [west, east]}, on-call]
    repair: {law: lognormal, mean: 8 h, sd: 4 h}
    priority: 1
    repair_cost: 800
  station-unit:  # all but the failure rate are assumed
    failure: 2e-5 /h
    repair: 4 h
    detection: 10 min
    crew: [{nearest: [west, east]}]
    priority: 2
    repair_cost: 300

network:
  nodes: [A, B, C, D, E, F, G, H, I, J, K, L, M]
  equipment:
    power:
      requires: rectifier  # so the one battery stands behind the mains, the generator and the rectifiers
      holdup: 4 h  # indicative
      recharge: 12 h  # assumed
      switch: {delay: 1 min, failure_probability: 0.0094, revert: true}  # the chance is indicative, the delay assumed
      standby: cold
      members:
        mains: {failure: 1.4 /y, repair: 5.6 h, crew: utility}  # indicative: 1.4 outages and 7.8 h a year
        generator:
          type: station-unit
          maintenance: {every: 1 y, first: 120 d, duration: 2 h, safe: true, cost: 150}  # assumed
    rectifier: {type: station-unit, count: 2, standby: cold}
    transmission: {type: station-unit, count: 2, standby: cold, switch: {delay: 50 ms}, spare: cards}
  link: {length: 30 km}  # assumed
  links:
    L1-AB: {ends: [A, B], type: fibre, failure: 16 per 3 y}
    L1-BC: {ends: [B, C], type: fibre, failure: 15 per 3 y}
    L1-CD: {ends: [C, D], type: fibre, failure: 16 per 3 y}
    L1-DE: {ends: [D, E], type: fibre, failure: 14 per 3 y}
    L1-EF: {ends: [E, F], type: fibre, failure: 17 per 3 y}
    L1-FG: {ends: [F, G], type: fibre, failure: 18 per 3 y}
    L1-GH: {ends: [G, H], type: fibre, failure: 18 per 3 y}
    L1-HI: {ends: [H, I], type: fibre, failure: 14 per 3 y}
    L1-IJ: {ends: [I, J], type: fibre, failure: 12 per 3 y}
    L1-JK: {ends: [J, K], type: fibre, failure: 15 per 3 y}
    L1-KL: {ends: [K, L], type: fibre, failure: 14 per 3 y}
    L1-LM: {ends: [L, M], type: fibre, failure: 15 per 3 y}
    L2-AB: {ends: [A, B], type: fibre, failure: 36 per 3 y}
    L2-BC: {ends: [B, C], type: fibre, failure: 14 per 3 y}
    L2-CD: {ends: [C, D], type: fibre, failure: 16 per 3 y}
    L2-DE: {ends: [D, E], type: fibre, failure: 14 per 3 y}
    L2-EF: {ends: [E, F], type: fibre, failure: 15 per 3 y}
    L2-FG: {ends: [F, G], type: fibre, failure: 13 per 3 y}
    L2-GH: {ends: [G, H], type: fibre, failure: 11 per 3 y}
    L2-HI: {ends: [H, I], type: fibre, failure: 14 per 3 y}
    L2-IJ: {ends: [I, J], type: fibre, failure: 18 per 3 y}
    L2-JK: {ends: [J, K], type: fibre, failure: 19 per 3 y}
    L2-KL: {ends: [K, L], type: fibre, failure: 23 per 3 y}
    L2-LM: {ends: [L, M], type: fibre, failure: 14 per 3 y}

services:
  end-to-end:
    parallel:
      - {connect: [A, M], via: L1-*}
      - {connect: [A, M], via: L2-*}
    target: 99 %       # assumed
    down_cost: 5000 /h  # assumed
    sla: {period: year, min_outage: 1 s, exclude: planned}  # assumed; a 50 ms switch-over is no outage

variants:
  bigger-battery: {network.equipment.power.holdup: 8 h}
  more-cards: {spares.cards.stock: 4}
  second-on-call: {crews.on-call.size: 2}
  seven-days: {crews.west.hours: Mon-Sun 08:00-17:00, crews.east.hours: Mon-Sun 08:00-17:00}
  one-depot:
    crews.west.base: G
    crews.east.base: G
    types.fibre.crew: [west, east, on-call]
    types.station-unit.crew: [west, east]
  span-protection: {services.end-to-end.parallel: null, services.end-to-end.connect: [A, M]}
