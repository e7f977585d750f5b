"""GML. NetworkX's reader refuses repeated labels, undeclared parallel links and accents, and reorders links."""

import html
import re
from typing import Any, NamedTuple

from des_model import limits
from scenarios.topologies.draft import Draft

_TOKEN = re.compile(r'#[^\n]*|"[^"]*"?|[\[\]]|[^\s\[\]"]+')


class _Entry(NamedTuple):
    name: str
    value: Any
    line: int


def looks_like_gml(text: str) -> bool:
    """Whether the text has the opening of a GML graph."""
    return re.search(r"(?<!\S)graph\s*+\[", text[:100_000], re.IGNORECASE) is not None


def read_gml(text: str, source: str) -> Draft:
    """The one graph of a GML file."""
    draft = Draft(source)
    graphs = [entry for entry in _parse(text, draft) if entry.name == "graph" and isinstance(entry.value, list)]
    if len(graphs) != 1:
        raise draft.error("line 1", f'holds {len(graphs)} graphs; it needs just one "graph [ ... ]"')
    directed = any(entry.name == "directed" and entry.value == "1" for entry in graphs[0].value)
    for name, value, line in graphs[0].value:
        if name not in ("node", "edge"):
            continue
        place = f"line {line}"
        needed = ("id",) if name == "node" else ("source", "target")
        attributes = {entry.name: entry.value for entry in value} if isinstance(value, list) else {}
        if not all(isinstance(attributes.get(part), str) for part in needed):
            raise draft.error(place, f"this {name} needs its {' and '.join(needed)}; add what is missing")
        if name == "edge":
            draft.add_link(place, (attributes["source"], attributes["target"]), attributes, directed)
        else:
            if "pos" in attributes:  # GML writes a list by repeating its key
                attributes["pos"] = [entry.value for entry in value if entry.name == "pos"]
            draft.add_node(place, attributes["id"], attributes)
    return draft


def _parse(text: str, draft: Draft) -> list[_Entry]:
    open_lists: list[list[_Entry]] = [[]]
    name = None
    line = 1
    position = 0
    for match in _TOKEN.finditer(text):
        token = match[0]
        line = line + text.count("\n", position, match.start())
        position = match.start()
        if token.startswith("#"):
            continue
        if name is None and token == "]" and len(open_lists) > 1:
            open_lists.pop()
        elif name is None and (token[0].isalpha() or token[0] == "_"):
            name = token.lower() if token.isupper() or token.istitle() else token
        elif name is None or token == "]":
            raise draft.error(f"line {line}", f"{token[:40]} is out of place; check the quotes and brackets before it")
        elif token == "[":
            open_lists[-1].append(_Entry(name, [], line))
            open_lists.append(open_lists[-1][-1].value)
            name = None
            if len(open_lists) > limits.NESTING:
                raise draft.error(f"line {line}", f"nests past the limit of {limits.NESTING} levels; flatten it")
        else:
            open_lists[-1].append(_Entry(name, _unescaped(token.strip('"')), line))
            name = None
    if name is not None or len(open_lists) > 1:
        raise draft.error(f"line {line}", "the file ends inside a list, so it may be cut short; export it again")
    return open_lists[0]


def _unescaped(text: str) -> str:
    """Only whole entities, so that a bare ampersand stays as it is."""
    return re.sub(r"&#?\w{1,10};", lambda entity: html.unescape(entity[0]), text)
