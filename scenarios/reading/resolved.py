"""A scenario as files that stand alone, with its variant and overrides written in."""

from typing import Any

from analysis.text.escaping import printable
from des_model import limits
from scenarios.reading import yaml_tree
from scenarios.reading.doubts import written_in
from scenarios.reading.overrides import plain
from scenarios.reading.places import fold
from scenarios.reading.scenario import Scenario
from scenarios.reading.schema import FORMAT
from scenarios.text.decoding import read_bytes


def resolved_files(scenario: Scenario, name: str = "scenario", heading: str = "") -> dict[str, str | bytes]:
    """NAME.yaml, and a copy of any topology file that it needs."""
    tree: dict[str, Any] = {"format": FORMAT} | {fold(key): value for key, value in plain(scenario.tree).items()}
    tree["name"] = scenario.bare_model.name
    if scenario.variants and tree.get("claims"):
        claims = [{fold(key): value for key, value in claim.items()} for claim in tree["claims"]]
        tree["claims"] = [claim for claim in claims if (claim.pop("variant", None),) == scenario.variants]
    if scenario.steps and scenario.file.uncertainty:
        tree["uncertainty"] = written_in(scenario)
    files: dict[str, str | bytes] = {}
    network = tree.get("network") or {}
    for key, source in network.items():
        if fold(key) in ("file", "nodes_file") and source and (path := scenario.folder / source).is_file():
            network[key] = f"{name}-{fold(key).removesuffix('file')}topology{path.suffix}"
            files[network[key]] = read_bytes(path, limits.DATA_FILE_BYTES)
    comment = "".join(f"# {printable(line)}\n" for line in heading.splitlines())
    return {f"{name}.yaml": comment + yaml_tree.dump(tree)} | files
