"""The words for units, with their sizes in hours and in kilometres."""

from des_model.model.times import WEEK, YEAR


def _spellings(table: dict[str, float]) -> dict[str, float]:
    return {word: size for words, size in table.items() for word in words.split()}


HOURS_IN = _spellings(
    {
        "ms msec millisecond milliseconds": 1 / 3_600_000,
        "s sec secs second seconds": 1 / 3600,
        "min mins minute minutes": 1 / 60,
        "h hr hrs hour hours": 1.0,
        "d day days": 24.0,
        "w wk wks week weeks": WEEK,
        "month months": YEAR / 12,
        "y yr yrs year years": YEAR,
    }
)
KM_IN = _spellings(
    {
        "km kilometre kilometres kilometer kilometers": 1.0,
        "m metre metres meter meters": 0.001,
        "cm centimetre centimetres centimeter centimeters": 1e-5,
        "mi mile miles": 1.609344,
        "yd yard yards": 0.0009144,
        "ft foot feet": 0.0003048,
        "inch inches": 0.0000254,
    }
)
