"""The solver beside the Storm model checker: on eight unlike units that queue for one crew, and on exported chains.

python benchmarks/storm.py        # needs the benchmarks extra
"""

import tempfile
from itertools import product
from pathlib import Path

import stormpy
from measuring import CASES, FAULTS, Targets, in_turns, processor

from analysis import solve
from analysis.exact import generator_matrix
from des_model import Model
from scenarios import load

NEED = 6
EXPORTED = {
    "a 2-of-3 group with one crew": (FAULTS / "wrong-chain.yaml", "system"),
    "a hand-written chain": (FAULTS / "wrong-chain.yaml", "mine"),
    "unlike units in one crew's queue": (CASES / "core-unlike-queue.yaml", None),
    "a bridge network": (CASES / "core-bridge.yaml", None),
}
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
    if path.suffix == ".jani":
        program = stormpy.parse_jani_model(path)[0]
    else:
        program = stormpy.parse_prism_program(path, prism_compatibility=True)
    properties = stormpy.parse_properties(";".join(queries.values()), program)
    chain = stormpy.build_model(program, properties)
    values = [stormpy.model_checking(chain, one).get_value(chain.initial_states[0]) for one in properties]
    return {key: IN_OUR_TERMS.get(key, float)(value) for key, value in zip(queries, values, strict=True)}


def by_us(model: Model, queries: dict[str, str]) -> dict[str, float]:
    """The same, from nothing."""
    solution = solve(model)
    return {key: solution.figure("s", key).value for key in queries}


def exported_gap(model: Model, service: str | None, path: Path) -> float:
    """The largest relative gap between our figures and those that Storm finds from the exported chain."""
    service = service or model.services[0].name
    solution = solve(model)
    generator_matrix(solution, service).export(path)
    asked = {
        "steady.unavailability": 'S=? [ "down" ]',
        "mttf_h": 'T=? [F "down"]',
        "horizon.reliability": f'P=? [F[{model.warmup},{model.warmup + model.horizon}] "down"]',
    }
    theirs = by_storm(path, asked)
    return max(abs(solution.figure(service, key).value / value - 1) for key, value in theirs.items())


def exact_mode_gap(path: Path) -> float:
    """The same for very rare failures, on which Storm's default iteration is too slow."""
    solution = solve(load(CASES / "rare-quad.yaml"))
    service = solution.service_names[0]
    generator_matrix(solution, service).export(path)
    program = stormpy.parse_prism_program(path, prism_compatibility=True)
    properties = stormpy.parse_properties('S=? [ "down" ]', program)
    chain = stormpy.build_model[stormpy.Rational](program, properties)
    theirs = float(stormpy.model_checking(chain, properties[0]).get_value(chain.initial_states[0]))
    return abs(solution.figure(service, "steady.unavailability").value / theirs - 1)


def main() -> None:
    print(f"{processor()}; Storm through stormpy {stormpy.__version__}")
    model = load(FAULTS / "eight-in-a-queue.yaml")
    targets = Targets()
    with tempfile.TemporaryDirectory() as folder:
        for (name, (scenario, service)), ending in product(EXPORTED.items(), ("sm", "jani")):
            # Storm gives 1 - R, which over a longer window would leave R too few digits.
            gap = exported_gap(load(scenario, {"horizon": "1000 h"}), service, Path(folder, f"exported.{ending}"))
            targets.at_most(f"{name}, as .{ending}: largest relative gap", gap, 1e-6)
        targets.at_most("thirteen nines in exact mode: relative gap", exact_mode_gap(Path(folder, "rare.sm")), 1e-6)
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
