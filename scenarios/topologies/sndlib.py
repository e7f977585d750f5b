"""SNDlib's native and XML formats. The numbers on their links are capacities and costs, not lengths."""

import re
from xml.etree.ElementTree import Element

from scenarios.topologies.draft import Draft, as_name

_SECTION = re.compile(r"([A-Z_]+) ?\( ?(\))?")
_ITEM = re.compile(r"([^ ()]+)(?: ?\( ?([^ (),]+),? ([^ ()]+) ?\).*)?")
_FORMS = {"NODES": "NAME ( LONGITUDE LATITUDE )", "LINKS": "ID ( NODE NODE ) ...", "DEMANDS": "ID ( NODE NODE ) ..."}


def looks_like_sndlib(text: str) -> bool:
    """Whether the text is in SNDlib's native format."""
    return re.search(r"^[ \t]*+(\?SNDlib|NODES[ \t]*+\([ \t]*+$)", text[:100_000], re.MULTILINE) is not None


def read_sndlib_native(text: str, source: str) -> Draft:
    """The nodes, links and demands of a file in SNDlib's native format."""
    draft = Draft(source)
    section = ""
    depth = 0
    for number, raw in enumerate(text.split("\n"), start=1):
        line = " ".join(raw.partition("#")[0].split())
        place = f"line {number}"
        if not line or line.startswith("?"):
            continue
        if depth == 0:
            if not (opening := _SECTION.fullmatch(line)):
                raise draft.error(place, f'"{line[:40]}" is outside any section; move it into one, or remove it')
            section = opening[1]
        elif section in _FORMS and line != ")":
            _add_item(draft, section, line, place)
        depth += line.count("(") - line.count(")")
    if depth:
        raise draft.error(section, "is not closed, so the file may be cut short; export it again")
    return draft


def _add_item(draft: Draft, section: str, line: str, place: str) -> None:
    item = _ITEM.fullmatch(line)
    if not item or (section != "NODES" and item[2] is None):
        raise draft.error(place, f'cannot read "{line[:40]}"; write {_FORMS[section]}')
    name, first, second = item.groups()
    if section == "NODES":
        draft.add_node(place, name, {"pos": (first, second)})
    elif section == "LINKS":
        draft.add_link(place, (first, second), {}, directed=False)
    else:
        draft.demands.append((as_name(first), as_name(second)))


def read_sndlib_xml(root: Element, source: str) -> Draft:
    """The nodes, links and demands of an SNDlib XML file."""
    draft = Draft(source)
    in_degrees = root.find("networkStructure/nodes[@coordinatesType='geographical']") is not None
    in_pixels = root.find("networkStructure/nodes[@coordinatesType='pixel']") is not None
    if in_pixels:
        draft.note("The coordinates are pixels, not degrees, so they were not used.")
    for number, node in enumerate(root.iterfind("networkStructure/nodes/node"), start=1):
        x = node.findtext("coordinates/x")
        y = node.findtext("coordinates/y")
        position = {} if in_pixels else {"lon": x, "lat": y} if in_degrees else {"pos": (x, y)}
        draft.add_node(f"node {number}", node.get("id"), position)
    for number, link in enumerate(root.iterfind("networkStructure/links/link"), start=1):
        draft.add_link(f"link {number}", _ends(link), {}, directed=False)
    draft.demands += map(_ends, root.iterfind("demands/demand"))
    return draft


def _ends(element: Element) -> tuple[str, str]:
    return as_name(element.findtext("source")), as_name(element.findtext("target"))
