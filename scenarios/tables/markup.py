"""XML read safely: no entities, and no deep nesting."""

import re
from xml.etree.ElementTree import Element
from xml.parsers import expat

from defusedxml.ElementTree import ParseError, fromstring

from des_model import limits
from des_model.errors import InputError
from scenarios.text.decoding import decode


def check_xml(data: bytes | str, source: str) -> None:
    """A pass that builds nothing, so that a hostile file is refused before it takes up memory."""
    depth = 0

    def enter(*_: object) -> None:
        nonlocal depth
        depth += 1
        if depth > limits.NESTING:
            raise InputError(f"{source}: nests past the limit of {limits.NESTING} levels; flatten it")

    def leave(_: object) -> None:
        nonlocal depth
        depth -= 1

    def refuse(*_: object) -> None:
        raise InputError(f"{source}: declares XML entities, which are refused; export it again without them")

    parser = expat.ParserCreate()
    parser.StartElementHandler = enter
    parser.EndElementHandler = leave
    parser.EntityDeclHandler = refuse
    try:
        parser.Parse(data, True)
    except expat.ExpatError as error:
        raise _ill_formed(source, error) from None


def parse_xml(data: bytes, source: str) -> tuple[Element, list[str]]:
    """The root element, with namespaces taken off all tags, and notes on the encoding."""
    text, notes = decode(_as_declared(data), source)
    check_xml(text.lstrip(), source)
    try:
        root = fromstring(text.lstrip())
    except ParseError as error:
        raise _ill_formed(source, error) from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root, notes


def _ill_formed(source: str, error: Exception) -> InputError:
    return InputError(f"{source}: is not well-formed XML ({error}); correct it there or export it again")


def _as_declared(data: bytes) -> bytes:
    """Editors save as UTF-8 and leave the old declaration, so it is believed only where UTF-8 fails."""
    declared = re.match(rb"""\s*<\?xml[^>]{0,100}encoding=["']([\w-]+)""", data)
    for encoding in ("utf-8", declared[1].decode()) if declared else ():
        try:
            return data.decode(encoding).encode()
        except (UnicodeError, LookupError):
            continue
    return data
