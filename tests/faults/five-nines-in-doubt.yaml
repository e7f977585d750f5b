# A ring with day crews, down about three minutes a year, whose inputs rest on few failures.
warmup: 30 d
crews:
  field: {size: 1, hours: Mon-Fri 08:00-17:00, travel: 2 h}
types:
  fibre: {failure: 2 per 1000 km per y, repair: {law: lognormal, mean: 8 h, sd: 4 h}, crew: field}
  card: {count: 2, failure: 25 y, repair: 2 h, crew: field}
network:
  nodes: [A, B, C, D, E, F]
  equipment:
    mux: {type: card}
  link: {type: fibre, length: 30 km}
  links:
    AB: {ends: [A, B]}
    BC: {ends: [B, C]}
    CD: {ends: [C, D]}
    DE: {ends: [D, E]}
    EF: {ends: [E, F]}
    FA: {ends: [F, A]}
services:
  A-to-D: {connect: [A, D], target: 99.999 %}
uncertainty:
  types.fibre.failure: {failures: 4, exposure: 2000 km y}
  types.fibre.repair: {error_factor: 1.5}
  types.card.failure: {failures: 3, exposure: 75 y}
