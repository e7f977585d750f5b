format: 1
name: field keys
description: Uses every key for field operations and agreements.
horizon: 1 y
crews:
  west: {size: 1, base: A, speed: 50 km/h, hours: Mon-Fri 08:00-17:00, overtime: handover, next_job: direct}
  east: {size: 1, base: C, speed: 50 km/h, hours: Mon-Fri 08:00-17:00}
  night: {size: 1, only_for: outages, callout_cost: 300}
types:
  field: {detection: 30 min, crew: [{nearest: [west, east]}, night]}
network:
  nodes: [A, B, C]
  equipment:
    ac: {availability: 99.9 %, repair: 3 h, seasons: {Dec-Feb: 3}}
    dc: {type: field, count: 2, failure: 9 y, repair: 2 h, requires: ac, holdup: 4 h, recharge: 12 h,
         inspection: {every: 90 d, first: 10 d}, hidden: always}
  link: {type: field, length: 40 km, failure: 2 y, repair: 8 h,
         maintenance: {every: 6 months, duration: 2 h, hours: Tue 09:00-15:00, safe: true, cost: 50}}
  links: {AB: {ends: [A, B]}, BC: {ends: [B, C]}}
shocks:
  storm: {occurs: 5 y, hits: "*/dc/1", seasons: {Jun-Aug: 0}}
services:
  site:
    each: node
    to: [A]
    target: 99.9 %
    sla: {period: quarter, hours: Mon-Sat 06:00-22:00, min_outage: 10 s, exclude: planned, restore_within: 4 h,
          credits: [{below: 99.9 %, pay: 100}]}
