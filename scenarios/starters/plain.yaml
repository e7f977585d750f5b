# A repairnet scenario. Change it to your own network, then:
#   repairnet check FILE      spells out how each line was read
#   repairnet run FILE        availability, outages and crew load
#   repairnet compare FILE    ranks the variants
#   repairnet staff FILE      finds how many crews you need
#   repairnet optimize FILE   finds the best set of the variants that have a price
#   repairnet validate FILE   holds the simulation against the Markov solution
# Every time and rate carries its unit: 30 min, 12 h, 30 d, 3 y, 2e-5 /h, 16 per 3 y, 500 FIT, 2 per 1000 km per y.

name: my network
horizon: 3 y

crews:
  field:
    size: 1                        # or: unlimited
    # travel: 2 h                  # a plain delay is fixed
    # hours: Mon-Fri 08:00-17:00   # round the clock by default
    # cost: 60 /h                  # per crew and rostered hour

# Settings that many units share. A plain time is the mean of an exponential distribution. Others are written out:
#   {law: weibull, shape: 1.5, scale: 10 y}   {law: lognormal, mean: 12 h, sd: 8 h}   {law: fixed, value: 4 h}
types:
  fibre: {failure: 20 per 1000 km per y, repair: 12 h, crew: field}
  pair: {count: 2, standby: cold, failure: 2 y, repair: 8 h, crew: field}  # up while one of the two works

# Units that have no place in the network.
units:
  controller:
    type: pair
    # maintenance: {every: 6 months, duration: 2 h, safe: true}  # safe work waits while it would stop a service

network:
  nodes: [A, B, C]
  equipment:                       # every node holds these, in series
    power: {type: pair}            # for a battery, add: holdup: 4 h
  links:
    AB: {ends: [A, B], type: fibre, length: 80 km}
    BC: {ends: [B, C], type: fibre, length: 60 km}
    CA: {ends: [C, A], type: fibre, length: 120 km}

# What must work: a name, {series: [...]}, {parallel: [...]}, {at_least: 2, of: [...]} or {connect: [A, B]}.
services:
  A-to-C:
    series: [controller, {connect: [A, C]}]
    target: 99.997 %
    # down_cost: 1000 /h
    # sla: {period: month, exclude: planned, credits: [{below: 99.99 %, pay: 1000}]}

# What-ifs: each changes settings by their path. Its price is paid once, or by the year.
variants:
  second-crew: {crews.field.size: 2, price: 60000 /y}
  faster-repair: {types.fibre.repair: 6 h, price: 15000 /y}
  second-route: {network.links.CA-2: {ends: [C, A], type: fibre, length: 150 km}, price: 400000}

# How well you know an input. "repairnet fit" writes these from an outage log.
# uncertainty:
#   types.fibre.failure: {failures: 15, exposure: 780 km y}
#   types.fibre.repair: {error_factor: 1.5}

# Figures from your own analytic model, for validate to confirm or refute:
# claims:
#   - {service: A-to-C, figure: steady.availability, value: 0.99997}
