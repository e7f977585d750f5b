"""The time and memory to read large files, beside the first release.

python benchmarks/reading.py
"""

import datetime as dt
import random
import sys
import tempfile
from pathlib import Path

from measuring import Targets, checked_out, process, processor

ROOT = Path(__file__).parents[1]
ROWS = 500_000
LINKS = 22_500


def write_log(path: Path) -> None:
    draw = random.Random(1)
    lines = ["ticket,asset,class,start,end,cause"]
    for number in range(ROWS):
        asset = draw.randrange(20_000)
        start = dt.datetime(2020, 1, 1) + dt.timedelta(seconds=draw.randrange(4 * 365 * 86_400))
        end = start + dt.timedelta(seconds=int(draw.lognormvariate(9, 1)))
        cause = draw.choice(["cut", "power", "card"])
        lines.append(f"T{number},site-{asset},{'abcd'[asset % 4]},{start},{end},{cause}")
    path.write_text("\n".join(lines))


def write_scenario(path: Path) -> None:
    draw = random.Random(1)
    lines = ["types:", "  fibre: {failure: 2 per 1000 km per y, repair: 12 h}", "network:", "  nodes:"]
    lines += [f"    site-{n}: {{lat: {40 + draw.random():.4f}, lon: {draw.random():.4f}}}" for n in range(LINKS)]
    lines.append("  links:")
    for n in range(LINKS):
        settings = f"type: fibre, length: {draw.randint(5, 90)} km, repair: {draw.randint(4, 20)} h"
        lines.append(f"    span-{n}: {{ends: [site-{n}, site-{(n + 1) % LINKS}], {settings}}}")
    path.write_text("\n".join([*lines, "services:", "  s: {connect: [site-0, site-500]}"]))


def main() -> None:
    print(processor())
    targets = Targets()
    with tempfile.TemporaryDirectory() as folder, checked_out("0d83cfd") as release:
        log = Path(folder, "log.csv")
        scenario = Path(folder, "scenario.yaml")
        write_log(log)
        write_scenario(scenario)
        jobs = {
            f"a log of {ROWS:,} rows": f"fit_log({str(log)!r}, by='class')",
            f"a scenario of {scenario.stat().st_size / 1e6:.1f} MB": f"load({str(scenario)!r})",
        }
        for what, call in jobs.items():
            command = (sys.executable, "-P", "-c", f"import scenarios; scenarios.{call}")
            before, now = (process(*command, PYTHONPATH=str(tree)) for tree in (release, ROOT))
            targets.at_most(
                f"{what}: share of the time", now[0] / before[0], 1 / 3, f"{now[0]:.1f} s, from {before[0]:.1f}"
            )
            targets.at_most("  megabytes", now[1], 1000, f"from {before[1]:.0f}")
    targets.finish()


if __name__ == "__main__":
    main()
