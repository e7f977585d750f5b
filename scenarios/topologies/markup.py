"""XML read safely: no entities, and no deep nesting."""

import io
import re
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from des_model import limits
from des_model.errors import InputError
from scenarios.reading.text import decode


def parse_xml(data: bytes, source: str) -> tuple[Element, list[str]]:
    """The root element, with namespaces taken off all tags, and notes on the encoding."""
    text, notes = decode(_as_declared(data), source)
    depth = 0
    try:
        for event, element in iterparse(io.StringIO(text.lstrip()), events=("start", "end")):
            depth += 1 if event == "start" else -1
            if depth > limits.NESTING:
                raise InputError(f"{source}: nests past the limit of {limits.NESTING} levels; flatten it")
            element.tag = element.tag.rpartition("}")[2]
    except DefusedXmlException:
        raise InputError(f"{source}: declares XML entities, which are refused; remove its DOCTYPE") from None
    except ParseError as error:
        raise InputError(f"{source}: is not well-formed XML ({error}); mend it there or export it again") from None
    return element, notes


def _as_declared(data: bytes) -> bytes:
    """Editors save as UTF-8 and leave the old declaration, so it is believed only where UTF-8 fails."""
    declared = re.match(rb"""\s*<\?xml[^>]{0,100}encoding=["']([\w-]+)""", data)
    for encoding in ("utf-8", declared[1].decode()) if declared else ():
        try:
            return data.decode(encoding).encode()
        except (UnicodeError, LookupError):
            continue
    return data
