"""The solver beside the Storm model checker, on eight unlike units that queue for one crew.

python benchmarks/storm.py        # needs the benchmarks extra
"""

import tempfile
from pathlib import Path

import stormpy
from measuring import FAULTS, Targets, in_turns, processor

from analysis import solve
from des_model import Model
from scenarios import load

NEED = 6
LONG_RUN = {"steady.unavailability": 'R{"down"}=? [LRA]'}
WHOLE = LONG_RUN | {
    "steady.outages_per_year": 'R{"outages"}=? [LRA]',
    "horizon.unavailability": 'R{"down"}=? [C<=1000]',
    "horizon.outages": 'R{"outages"}=? [C<=1000]',
    "horizon.reliability": 'P=? [F<=1000 "down"]',
    "mttf_h": 'T=? [F "down"]',
}
IN_OUR_TERMS = {
    "steady.outages_per_year": lambda per_hour: per_hour * 8760,
    "horizon.unavailability": lambda hours: hours / 1000,
    "horizon.reliability": lambda chance: 1 - chance,
}


def prism(model: Model) -> str:
    """The same chain in the PRISM language. Each unit has its place in the queue, or 0 while it works."""
    places = [f"p{number}" for number in range(len(model.units))]
    spare = len(places) - NEED
    moving_up = " & ".join(f"({place}'=max({place}-1,0))" for place in places)
    lines = ["ctmc", "module queue", f"failed : [0..{len(places)}];"]
    lines += [f"{place} : [0..{len(places)}];" for place in places]
    last_straws = []
    for place, unit in zip(places, model.units, strict=True):
        joins = f"({place}'=failed+1) & (failed'=failed+1)"
        lines.append(f"<> {place}=0 & failed<{len(places)} -> {1 / unit.failure.mean!r} : {joins};")
        last_straws.append(f"{place}=0 & failed={spare} : {1 / unit.failure.mean!r};")
        lines.append(f"<> {place}=1 -> {1 / unit.repair.mean!r} : {moving_up} & (failed'=max(failed-1,0));")
    lines += ["endmodule", f'label "down" = failed>{spare};']
    lines.append(f'rewards "down" failed>{spare} : 1; endrewards')
    lines += ['rewards "outages"', *last_straws, "endrewards"]
    return "\n".join(lines)


def by_storm(path: Path, queries: dict[str, str]) -> dict[str, float]:
    """Builds the chain, and answers each query."""
    program = stormpy.parse_prism_program(str(path))
    properties = stormpy.parse_properties(";".join(queries.values()), program)
    chain = stormpy.build_model(program, properties)
    values = [stormpy.model_checking(chain, one).get_value(chain.initial_states[0]) for one in properties]
    return {key: IN_OUR_TERMS.get(key, float)(value) for key, value in zip(queries, values, strict=True)}


def by_us(model: Model, queries: dict[str, str]) -> dict[str, float]:
    """The same, from nothing."""
    solution = solve(model)
    return {key: solution.figure("s", key).value for key in queries}


def main() -> None:
    print(f"{processor()}; Storm through stormpy {stormpy.__version__}")
    model = load(FAULTS / "eight-in-a-queue.yaml")
    targets = Targets()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "queue.sm")
        path.write_text(prism(model))
        theirs = by_storm(path, WHOLE)
        gap = max(abs(value / theirs[key] - 1) for key, value in by_us(model, WHOLE).items())
        targets.at_most("largest relative gap between the two tools' figures", gap, 1e-4)
        ours, storm = in_turns(lambda: by_us(model, WHOLE), lambda: by_storm(path, WHOLE), rounds=5)
        targets.at_most("the whole solution, time over Storm's", ours / storm, 2, f"{ours:.2f} s and {storm:.2f} s")
        ours, storm = in_turns(lambda: by_us(model, LONG_RUN), lambda: by_storm(path, LONG_RUN), rounds=5)
        print(f"the long-run unavailability alone takes {ours / storm:.2g} times as long: {ours:.2f} and {storm:.2f} s")
    targets.finish()


if __name__ == "__main__":
    main()
