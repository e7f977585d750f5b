name: railway
description: >-
  Two fibre lines and 13 stations along a railway, with field failure counts and shared crews.
  Traffic survives while one whole line does. Each station holds three cold-standby pairs in series.
  The paper gives no repair time, crews or target: the 12 h mean repair, the two crews and the 99.2% target are assumed.
source: >-
  Yazdani, Hajizadeh, Ghazi Maghrebi and Afshar Kazemi (2021), "Reliability Analysis, Modeling and Simulation of Optical
  Transmission Network", doi:10.22068/ijrare.281. Failure counts for 2018-2020, from Iranian Railways' Azerbaijan district.

horizon: 3 y
warmup: 30 d

crews:
  field: {size: 2}

types:
  fibre: {repair: 12 h, crew: field}
  pair: {count: 2, standby: cold, failure: 2e-5 /h, repair: 12 h, crew: field}

network:
  nodes: [A, B, C, D, E, F, G, H, I, J, K, L, M]  # the paper's text says 16 stations; its data cover 12 sections
  equipment:
    power: {type: pair}         # mains and generator
    rectifier: {type: pair}     # rectifier and batteries
    transmission: {type: pair}  # main and spare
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
    target: 99.2 %

variants:
  one-crew: {crews.field.size: 1}
  two-crews: {crews.field.size: 2}
  three-crews: {crews.field.size: 3}
  four-crews: {crews.field.size: 4}
  # Traffic may change lines at every station.
  span-protection: {services.end-to-end.parallel: null, services.end-to-end.connect: [A, M]}
  faster-repair: {types.fibre.repair: 8 h}
  lognormal-repair: {types.fibre.repair: {law: lognormal, mean: 12 h, sd: 8 h}}
  # Assumed: both lines lie in one duct, and a dig cuts each section once in ten years, on top of the counted failures.
  shared-duct:
    shocks:
      dig-AB: {occurs: 10 y, hits: ["*-AB"]}
      dig-BC: {occurs: 10 y, hits: ["*-BC"]}
      dig-CD: {occurs: 10 y, hits: ["*-CD"]}
      dig-DE: {occurs: 10 y, hits: ["*-DE"]}
      dig-EF: {occurs: 10 y, hits: ["*-EF"]}
      dig-FG: {occurs: 10 y, hits: ["*-FG"]}
      dig-GH: {occurs: 10 y, hits: ["*-GH"]}
      dig-HI: {occurs: 10 y, hits: ["*-HI"]}
      dig-IJ: {occurs: 10 y, hits: ["*-IJ"]}
      dig-JK: {occurs: 10 y, hits: ["*-JK"]}
      dig-KL: {occurs: 10 y, hits: ["*-KL"]}
      dig-LM: {occurs: 10 y, hits: ["*-LM"]}
  # Assumed: a splice does not renew the cable, and failures by age t go as t^1.2. Each scale gives the span its counted
  # failures in its first three years, and the run starts at that age.
  ageing-cable:
    types.fibre.age: 3 y
    types.fibre.restoration: 0
    network.links.L1-AB.failure: {law: weibull, shape: 1.2, scale: 2607 h}
    network.links.L1-BC.failure: {law: weibull, shape: 1.2, scale: 2751 h}
    network.links.L1-CD.failure: {law: weibull, shape: 1.2, scale: 2607 h}
    network.links.L1-DE.failure: {law: weibull, shape: 1.2, scale: 2914 h}
    network.links.L1-EF.failure: {law: weibull, shape: 1.2, scale: 2479 h}
    network.links.L1-FG.failure: {law: weibull, shape: 1.2, scale: 2364 h}
    network.links.L1-GH.failure: {law: weibull, shape: 1.2, scale: 2364 h}
    network.links.L1-HI.failure: {law: weibull, shape: 1.2, scale: 2914 h}
    network.links.L1-IJ.failure: {law: weibull, shape: 1.2, scale: 3314 h}
    network.links.L1-JK.failure: {law: weibull, shape: 1.2, scale: 2751 h}
    network.links.L1-KL.failure: {law: weibull, shape: 1.2, scale: 2914 h}
    network.links.L1-LM.failure: {law: weibull, shape: 1.2, scale: 2751 h}
    network.links.L2-AB.failure: {law: weibull, shape: 1.2, scale: 1326 h}
    network.links.L2-BC.failure: {law: weibull, shape: 1.2, scale: 2914 h}
    network.links.L2-CD.failure: {law: weibull, shape: 1.2, scale: 2607 h}
    network.links.L2-DE.failure: {law: weibull, shape: 1.2, scale: 2914 h}
    network.links.L2-EF.failure: {law: weibull, shape: 1.2, scale: 2751 h}
    network.links.L2-FG.failure: {law: weibull, shape: 1.2, scale: 3100 h}
    network.links.L2-GH.failure: {law: weibull, shape: 1.2, scale: 3563 h}
    network.links.L2-HI.failure: {law: weibull, shape: 1.2, scale: 2914 h}
    network.links.L2-IJ.failure: {law: weibull, shape: 1.2, scale: 2364 h}
    network.links.L2-JK.failure: {law: weibull, shape: 1.2, scale: 2259 h}
    network.links.L2-KL.failure: {law: weibull, shape: 1.2, scale: 1927 h}
    network.links.L2-LM.failure: {law: weibull, shape: 1.2, scale: 2914 h}
  # Each span's rate rests on three years of counts, so it is in doubt.
  counts-in-doubt:
    uncertainty:
      network.links.L1-AB.failure: {failures: 16, exposure: 3 y}
      network.links.L1-BC.failure: {failures: 15, exposure: 3 y}
      network.links.L1-CD.failure: {failures: 16, exposure: 3 y}
      network.links.L1-DE.failure: {failures: 14, exposure: 3 y}
      network.links.L1-EF.failure: {failures: 17, exposure: 3 y}
      network.links.L1-FG.failure: {failures: 18, exposure: 3 y}
      network.links.L1-GH.failure: {failures: 18, exposure: 3 y}
      network.links.L1-HI.failure: {failures: 14, exposure: 3 y}
      network.links.L1-IJ.failure: {failures: 12, exposure: 3 y}
      network.links.L1-JK.failure: {failures: 15, exposure: 3 y}
      network.links.L1-KL.failure: {failures: 14, exposure: 3 y}
      network.links.L1-LM.failure: {failures: 15, exposure: 3 y}
      network.links.L2-AB.failure: {failures: 36, exposure: 3 y}
      network.links.L2-BC.failure: {failures: 14, exposure: 3 y}
      network.links.L2-CD.failure: {failures: 16, exposure: 3 y}
      network.links.L2-DE.failure: {failures: 14, exposure: 3 y}
      network.links.L2-EF.failure: {failures: 15, exposure: 3 y}
      network.links.L2-FG.failure: {failures: 13, exposure: 3 y}
      network.links.L2-GH.failure: {failures: 11, exposure: 3 y}
      network.links.L2-HI.failure: {failures: 14, exposure: 3 y}
      network.links.L2-IJ.failure: {failures: 18, exposure: 3 y}
      network.links.L2-JK.failure: {failures: 19, exposure: 3 y}
      network.links.L2-KL.failure: {failures: 23, exposure: 3 y}
      network.links.L2-LM.failure: {failures: 14, exposure: 3 y}
  # The paper's own model of the lines: no station equipment, and no waiting for a crew.
  fibre-alone:
    network.equipment: null
    crews.field.size: unlimited
    services.line-1: {connect: [A, M], via: L1-*}
    services.line-2: {connect: [A, M], via: L2-*}

claims:
  - {variant: fibre-alone, service: line-1, figure: steady.availability, value: 0.9197}
  - {variant: fibre-alone, service: line-1, figure: steady.mtbf_h, value: 142}
  - {variant: fibre-alone, service: line-2, figure: steady.availability, value: 0.9188, note: its counts do not give this}
  - {variant: fibre-alone, service: line-2, figure: steady.mtbf_h, value: 141, note: its counts do not give this}
  - {variant: fibre-alone, service: end-to-end, figure: steady.availability, value: 0.993}
  - {variant: fibre-alone, service: end-to-end, figure: horizon.outages, value: 7, note: "seems to be hits in 1,000 snapshots"}
  - {variant: fibre-alone, service: end-to-end, figure: steady.mtbf_h, value: 4531}
