"""The abbreviations of time zones, with their offsets from UTC in hours."""

_BY_OFFSET = {
    -10: "hst",
    -9: "akst",
    -8: "pst akdt",
    -7: "mst pdt",
    -6: "cst mdt",
    -5: "est cdt",
    -4: "ast edt",
    -3.5: "nst",
    -3: "adt brt art",
    -2.5: "ndt",
    0: "z utc gmt wet",
    1: "cet mez bst west wat",
    2: "cest mesz eet sast cat",
    3: "eest msk eat trt",
    3.5: "irst",
    4: "gst",
    5: "pkt",
    5.5: "ist",
    7: "ict wib",
    8: "sgt hkt pht myt awst",
    9: "jst kst",
    9.5: "acst",
    10: "aest",
    10.5: "acdt",
    11: "aedt",
    12: "nzst",
    13: "nzdt",
}
OFFSETS_H = {name: hours for hours, names in _BY_OFFSET.items() for name in names.split()}

# Each of these names several zones. Beside one of its neighbours, it is the zone above.
NEIGHBOURS = {
    "cst": {"cdt", "est", "edt", "mst", "mdt", "pst", "pdt"},
    "ast": {"adt", "est", "edt"},
    "bst": {"gmt", "utc", "z", "cet", "cest"},
    "gst": set(),
    "ist": set(),
}
