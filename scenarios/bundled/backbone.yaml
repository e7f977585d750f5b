name: backbone
description: >-
  A made-up mesh of eight sites, with a service for every pair.
  The cable's failure rate and repair time are second-hand and indicative; the sites, crews and target are invented.
source: >-
  Failure rate of buried cable from Bellcore field data; repair time from the Net2Plan defaults.

horizon: 3 y
warmup: 30 d

crews:
  splicers: {size: 2}

network:
  link: {failure: 2.13 per 1000 km per y, repair: 12 h, crew: splicers}  # lengths are great circles
  nodes:
    Harbour: {lat: 46.0, lon: 10.0}
    Capital: {lat: 47.5, lon: 13.0}
    Northgate: {lat: 50.0, lon: 12.0}
    Lakeside: {lat: 49.5, lon: 16.5}
    Eastfield: {lat: 47.8, lon: 19.5}
    Midvale: {lat: 47.0, lon: 16.0}
    Southport: {lat: 44.5, lon: 14.0}
    Cape: {lat: 44.8, lon: 18.5}
  links:
    Harbour-Capital: {ends: [Harbour, Capital]}
    Harbour-Southport: {ends: [Harbour, Southport]}
    Capital-Northgate: {ends: [Capital, Northgate]}
    Capital-Midvale: {ends: [Capital, Midvale]}
    Northgate-Lakeside: {ends: [Northgate, Lakeside]}
    Lakeside-Midvale: {ends: [Lakeside, Midvale]}
    Lakeside-Eastfield: {ends: [Lakeside, Eastfield]}
    Eastfield-Cape: {ends: [Eastfield, Cape]}
    Midvale-Southport: {ends: [Midvale, Southport]}
    Southport-Cape: {ends: [Southport, Cape]}

services:
  pair: {each: pair, target: 99.999 %}

variants:
  protected: {services.pair.protection: 1+1}  # a fixed pair of routes, in place of any surviving one
  one-crew: {crews.splicers.size: 1}
  eastern-link: {network.links.Midvale-Eastfield: {ends: [Midvale, Eastfield]}}
