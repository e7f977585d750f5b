"""How often the 95% intervals hold the true value, over many seeds.

python benchmarks/intervals.py
"""

from collections import Counter

from measuring import CASES

from analysis import solve, summarize
from des_model import Exponential, Group, Lognormal, Model, Pool, Service, Unit, parallel, simulate
from scenarios import load

SEEDS = 1000
FIGURES = ("unavailability", "outages", "mtbf_h", "mttr_h")


def rare(repair: Exponential | Lognormal, outages: int) -> Model:
    """With this many outages, on average, in 100 replications."""
    return Model((Unit("u", Exponential(1e6 / outages), repair),), (Service("s", "u"),), horizon=1e4, warmup=1e3)


def queued() -> Model:
    units = (
        Unit("u", Exponential(8760), Exponential(1), ("c",)),
        Unit("slow", Exponential(438_000), Exponential(500), ("c",)),
    )
    return Model(units, (Service("s", "u"),), (Pool("c", 1),), horizon=8760, warmup=8760)


def clustered() -> Model:
    """One rare, long failure brings a dozen outages."""
    transformers = Group.of(Unit("transformer", Exponential(60 * 8760), Exponential(8760)), 2)
    units = (transformers, Unit("feeder", Exponential(365), Exponential(2)))
    return Model(units, (Service("s", parallel("transformer", "feeder")),), warmup=10 * 8760)


def row(name: str, model: Model, replications: int) -> str:
    service, solution = model.services[0].name, solve(model)
    steady = ("unavailability", "outages_per_year", "mtbf_h", "mttr_h")
    known = {
        figure: solution.figure(service, f"steady.{key}").value for figure, key in zip(FIGURES, steady, strict=True)
    }
    known["outages"] *= model.horizon / 8760
    held: Counter[str] = Counter()
    for seed in range(SEEDS):
        found = summarize(simulate(model, replications, seed, engine="compiled", jobs=1)).services.iloc[0]
        for figure, value in known.items():  # a bound that is missing rules nothing out
            held[figure] += not (value < found[f"{figure}_low"] or value > found[f"{figure}_high"])
    return f"| {name} | {replications:,} | {' | '.join(f'{held[figure] / SEEDS:.1%}' for figure in FIGURES)} |"


if __name__ == "__main__":
    print(f"| case | replications | {' | '.join(FIGURES)} |\n{'|---' * 6}|")
    for case in (
        ("two machines, one repairer: 80 outages in each", load(CASES / "core-two-machines.yaml"), 100),
        ("the same", load(CASES / "core-two-machines.yaml"), 5),
        ("the railway", load("railway"), 100),
        ("five outages in the whole run", rare(Exponential(10), 5), 100),
        ("the same, with lognormal repairs whose sd is twice their mean", rare(Lognormal(10, 20), 5), 100),
        ("fifty such outages", rare(Lognormal(10, 20), 50), 100),
        ("1 h repairs that, about once in a run, wait behind a 500 h job", queued(), 1000),
        ("a long double failure, about once in a run, brings a dozen outages", clustered(), 500),
    ):
        print(row(*case), flush=True)
