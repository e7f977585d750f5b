name: Northern line telecom
horizon: 3 y
crews:
  Alby:   {size: 1, base: A, speed: 50 km/h, hours: Mon-Fri 07:00-15:00, cost: 55 /h, overtime_cost: 85 /h}
  Cerna:  {size: 1, base: C, speed: 50 km/h, hours: Mon-Fri 07:00-15:00, cost: 55 /h, overtime_cost: 85 /h}
  Esk:    {size: 1, base: E, speed: 50 km/h, hours: Mon-Fri 07:00-15:00, cost: 55 /h, overtime_cost: 85 /h}
  Holm:   {size: 1, base: H, speed: 50 km/h, hours: Mon-Fri 07:00-15:00, cost: 55 /h, overtime_cost: 85 /h}
  callout: {size: 1, base: D, speed: 50 km/h, travel: 1 h, cost: 6 /h, overtime_cost: 110 /h}
spares:
  cards: {stock: 2, lead_time: 12 weeks}
types:
  card: {failure: 280570 h, repair: 1 h, crew: [Alby, Cerna, Esk, Holm, callout], spare: cards, repair_cost: 4000}
  cable: {failure: 61363 h, repair: {law: lognormal, mean: 8 h, sd: 4 h}, crew: [Alby, Cerna, Esk, Holm, callout]}
network:
  nodes: [A, B, C, D, E, F, G, H]
  equipment:
    line: {type: card, count: 2}
    trib: {type: card}
    ctl: {type: card}
  link: {type: cable}
  links:
    L1-AB: {ends: [A, B], length: 38 km}
    L1-BC: {ends: [B, C], length: 52 km}
    L1-CD: {ends: [C, D], length: 44 km}
    L1-DE: {ends: [D, E], length: 61 km}
    L1-EF: {ends: [E, F], length: 35 km}
    L1-FG: {ends: [F, G], length: 47 km}
    L1-GH: {ends: [G, H], length: 58 km}
    L2-AB: {ends: [A, B], length: 38 km}
    L2-BC: {ends: [B, C], length: 52 km}
    L2-CD: {ends: [C, D], length: 44 km}
    L2-DE: {ends: [D, E], length: 61 km}
    L2-EF: {ends: [E, F], length: 35 km}
    L2-FG: {ends: [F, G], length: 47 km}
    L2-GH: {ends: [G, H], length: 58 km}
services:
  gsmr: {connect: all, target: 99.95 %, down_cost: 8000 /h}
variants:
  seven-days:
    crews.Alby.hours: Mon-Sun 07:00-15:00
    crews.Cerna.hours: Mon-Sun 07:00-15:00
    crews.Esk.hours: Mon-Sun 07:00-15:00
    crews.Holm.hours: Mon-Sun 07:00-15:00
choices:
  Alby: {path: crews.Alby.size, values: 0..1}
  Cerna: {path: crews.Cerna.size, values: 0..1}
  Esk: {path: crews.Esk.size, values: 0..1}
  Holm: {path: crews.Holm.size, values: 0..1}
  callout: {path: crews.callout.size, values: 0..1}
  roster: seven-days
  cards: {path: spares.cards.stock, values: 0..6, price: 4000}
