name: regional-isp
description: >-
  A made-up regional ISP: two fibre rings on two hubs, a DC plant at each site, winter storms, and a monthly contract
  with credits. Every figure is assumed, for illustration.

horizon: 3 y
warmup: 30 d

crews:
  north: {size: 1, base: HubA, speed: 60 km/h, hours: Mon-Fri 07:00-16:00, next_job: direct, cost: 55 /h, overtime_cost: 80 /h}
  south: {size: 1, base: S3, speed: 60 km/h, hours: Mon-Fri 07:00-16:00, next_job: direct, cost: 55 /h, overtime_cost: 80 /h}
  night: {size: 1, base: HubB, speed: 60 km/h, travel: 1 h, only_for: outages, callout_cost: 400}
  remote: {size: unlimited}  # the power company, contractors, and engineers at their desks

types:
  field: {detection: 15 min, crew: [{nearest: [north, south]}, night]}
  fibre:
    type: field
    failure: 3 per 1000 km per y
    repair: {law: lognormal, mean: 8 h, sd: 4 h}
    seasons: {Apr-Sep: 1.5, Oct-Mar: 0.5}  # the digging season

units:
  duct: {failure: 15 y, repair: 14 h, crew: remote}  # both rings leave HubA through it

network:
  nodes: [HubA, HubB, N1, N2, N3, S1, S2, S3]
  equipment:
    router:
      type: field
      failure: 200000 h
      repair: 2 h
    software:
      failure: never
      repair: 1 h
      crew: remote
      maintenance: {every: 6 months, duration: 20 min, hours: Tue-Thu 01:00-05:00, safe: true}
    ac:
      standby: cold
      switch: {delay: 1 min, failure_probability: 3 %, revert: true}
      members:
        mains: {failure: 2 /y, repair: {law: lognormal, mean: 3 h, sd: 4 h}, crew: remote}
        generator: {type: field, failure: 500 h, repair: 6 h}
    dc:  # two rectifiers, and one battery behind them and their supply
      type: field
      count: 2
      failure: 300000 h
      repair: 2 h
      requires: ac
      holdup: 4 h
      recharge: 12 h
  link: {type: fibre}
  links:
    core: {ends: [HubA, HubB], length: 40 km}
    n1: {ends: [HubA, N1], length: 35 km, requires: duct}
    n2: {ends: [N1, N2], length: 42 km}
    n3: {ends: [N2, N3], length: 51 km}
    n4: {ends: [N3, HubB], length: 33 km}
    s1: {ends: [HubA, S1], length: 60 km, requires: duct}
    s2: {ends: [S1, S2], length: 45 km}
    s3: {ends: [S2, S3], length: 70 km}
    s4: {ends: [S3, HubB], length: 55 km}

shocks:
  storm: {occurs: 2 y, seasons: {Nov-Feb: 3, Mar-Oct: 0}, hits: "*/ac/mains", probability: 60 %}

services:
  site:
    each: node
    to: [HubA, HubB]
    target: 99.99 %
    sla:
      period: month
      min_outage: 10 s
      exclude: planned
      restore_within: 4 h
      credits: [{below: 99.99 %, pay: 1000}, {below: 99.9 %, pay: 5000}]

variants:
  bigger-batteries: {network.equipment.dc.holdup: 8 h, price: 16000}
  dual-routers: {network.equipment.router.count: 2, price: 120000}
  night-for-all: {crews.night.only_for: null, price: 6000 /y}
  cross-link: {network.links.x: {ends: [N2, S2], length: 48 km}, price: 30000 /y}
