name: optical-link
description: >-
  A transceiver, a fibre channel, an amplifier and control software in series, each with its own law.
  The paper's data are hypothetical and not printed, so these parameters are illustrative, and there are no claims.
  Its plots of R(t) against each parameter are sweeps, such as "--over units.channel.failure.shape=1..3".
source: >-
  Davronbekov and Juraeva (2025), "Evaluation of the Reliability of Fiber-Optic Information Transmission Systems Based on
  the Laws of Failure Distribution".

horizon: 1 y

units:
  transceiver: {failure: 2e-5 /h, repair: never}
  channel: {failure: {law: weibull, shape: 2, scale: 60000 h}, repair: never}
  amplifier: {failure: {law: weibull, shape: 1.5, scale: 40000 h}, repair: never}
  software: {failure: {law: musa-okumoto, initial_rate: 1e-4 /h, theta: 4}, repair: never}

services:
  link: {series: [transceiver, channel, amplifier, software]}

variants:
  repairable:
    horizon: 3 y
    units.transceiver.repair: 4 h
    units.channel.repair: 12 h
    units.amplifier.repair: 8 h
    units.software.repair: 30 min
