name: railway-station
description: >-
  One railway station for a month, with no repair: three cold-standby pairs in series.
  The variants give the paper's other closed forms for the same units.
source: >-
  Yazdani, Hajizadeh, Ghazi Maghrebi and Afshar Kazemi (2021), "Reliability Analysis, Modeling and Simulation of Optical
  Transmission Network", doi:10.22068/ijrare.281.

horizon: 720 h

types:
  unit: {failure: 2e-5 /h, repair: never}
  pair: {type: unit, count: 2, standby: cold}

units:
  power: {type: pair}
  rectifier: {type: pair}
  transmission: {type: pair}

services:
  pair: power
  station: {series: [power, rectifier, transmission]}

variants:
  series: {types.pair.count: 1}
  series-parallel: {types.pair.standby: hot}
  two-cold-spares: {types.pair.count: 3}
  series-standby: {units.transmission.count: 1}
  parallel-series:
    types.pair.count: 1
    units.power-2: {type: unit}
    units.rectifier-2: {type: unit}
    units.transmission-2: {type: unit}
    services.pair: {parallel: [power, power-2]}
    services.station: {parallel: [{series: [power, rectifier, transmission]}, {series: ["*-2"]}]}

claims:
  - {service: pair, figure: horizon.reliability, value: 0.9999}
  - {service: station, figure: horizon.reliability, value: 0.9997}
  - {service: pair, figure: mttf_h, value: 90909, note: its own formula is 2 / rate}
  - {service: station, figure: mttf_h, value: 16666, note: it drops the standbys}
