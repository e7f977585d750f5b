"""A commented scenario: a plain one, a copy of a bundled one, or one over a user's topology."""

import json
import os
import re
from pathlib import Path
from string import Template

from des_model.errors import InputError, some
from scenarios.bundled import bundled_files
from scenarios.topologies.options import TopologyOptions
from scenarios.topologies.topology import Topology, cut_off

_HERE = Path(__file__).parent
_MOST_PAIRS = 5000
_PLACEHOLDERS = "{failure: 2 per 1000 km per y, repair: 12 h, crew: field}"


def starter(start: str | None, options: TopologyOptions, folder: Path) -> tuple[str, list[str]]:
    """The text of a file that is to lie in `folder`, and notes on what was done."""
    if start is not None and (os.path.isfile(start) or start not in bundled_files()):
        return _over_topology(start, options, folder)
    if options != TopologyOptions():
        raise InputError("--nodes and the other options go with a topology file; give that with --from")
    return (bundled_files()[start] if start else _HERE / "plain.yaml").read_text(encoding="utf-8"), []


def _over_topology(source: str, options: TopologyOptions, folder: Path) -> tuple[str, list[str]]:
    from scenarios.topologies.read import read_topology

    topology = read_topology(source, Path(), **options._asdict())
    files = {"file": source, "nodes_file": options.nodes_file}
    lines = [f"  {key}: {_quoted(_seen_from(folder, path))}" for key, path in files.items() if path]
    told = {key: value for key, value in options._asdict().items() if value is not None and key not in files}
    lines += [f"  {key}: {json.dumps(value, ensure_ascii=False)}" for key, value in told.items()]
    notes = list(topology.notes)
    apart = dict.fromkeys(cut_off(topology.nodes, topology.links))
    if apart:
        lines.append(f"  nodes: {{{', '.join(f'{_quoted(name)}: null' for name in apart)}}}  # not joined to the rest")
        notes.append(f"No route joins {some(apart)} to the rest, so the scenario leaves that out.")
    length = "    # length: 100 km               # for links of unknown length"
    kept = [link for link in topology.links if link.ends[0] not in apart]
    settings = {link.name: topology.settings[link.name] for link in kept if link.name in topology.settings}
    per_km = [link for link in kept if "failure" not in settings.get(link.name, {})]
    if unmeasured := [link.name for link in per_km if link.length_km is None]:
        length = (
            f"    length: 100 km                 # a placeholder, for the {len(unmeasured):,} links of unknown length"
        )
        notes.append(
            f"No length is known for {some(unmeasured)}; the scenario gives each 100 km, so enter the real lengths."
        )
    link = kept[0]
    kinds = [found["type"] for found in settings.values() if "type" in found]
    crews = max(2, len(topology.links) // 20)
    text = Template((_HERE / "topology.yaml.txt").read_text(encoding="utf-8")).substitute(
        size=f"{len(topology.nodes):,} nodes and {len(topology.links):,} links",
        name=_quoted(Path(source).stem),
        crews=crews,
        more_crews=crews + 1,
        types="\n".join(f"  {_quoted(kind)}: {_PLACEHOLDERS}" for kind in dict.fromkeys(["fibre", *kinds])),
        files="\n".join(lines),
        length=length,
        links=_links(settings, example=link.name),
        ends=f"[{', '.join(map(_quoted, link.ends))}]",
        services=_services(topology, nodes=len(topology.nodes) - len(apart)),
    )
    return text, notes


def _links(settings: dict[str, dict[str, str]], example: str) -> str:
    heading = "links:                           # change, add or (with null) remove links by name"
    if not settings:
        return f"  # {heading}\n  #   {_quoted(example)}: {{length: 120 km}}"
    lines = [f"  {heading}"]
    for name, found in settings.items():
        pairs = (f"{key}: {_quoted(value) if key == 'type' else value}" for key, value in found.items())
        lines.append(f"    {_quoted(name)}: {{{', '.join(pairs)}}}")
    return "\n".join(lines)


def _services(topology: Topology, nodes: int) -> str:
    choices = {
        "  demand: {each: demand}           # one service for each demand in the file": bool(topology.demands),
        "  pair: {each: pair}               # one service for every pair of nodes": nodes * (nodes - 1)
        <= 2 * _MOST_PAIRS,
        "  whole: {connect: all}            # up while every node is joined": True,
    }
    chosen = next(line for line, suits in choices.items() if suits)
    return "\n".join(
        line if line == chosen else "  #" + line[1:] for line in choices if topology.demands or "demand" not in line
    )


def _seen_from(folder: Path, path: str) -> str:
    if not os.path.isfile(path) or os.path.isabs(path):
        return path
    return Path(os.path.relpath(Path(path).resolve(), folder.resolve())).as_posix()


def _quoted(text: str) -> str:
    plain = re.fullmatch(r"[^\W\d][\w./-]*", text) and text.lower() != "null"
    return text if plain else json.dumps(text, ensure_ascii=not text.isprintable())
