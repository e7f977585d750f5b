"""YAML or JSON text as plain maps, lists and strings, with the line of every value.

Scalars stay text, so that a node named `NO` or `007` keeps its name and a claim of 0.9990 keeps its digits.
"""

import io
import json
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from types import ModuleType
from typing import Any

from ruamel.yaml import YAML, YAMLError, events

from des_model import limits
from des_model.errors import InputError
from scenarios.reading.places import Place
from scenarios.text.decoding import tidy

_NULLS = ("", "~", "null", "Null", "NULL")
_LARGE = 20_000  # characters


@dataclass(slots=True)
class _Value:
    content: str | list["_Value"] | dict[str, "_Value"] | None
    line: int
    size: int = 1
    depth: int = 0


def parse(source: str, name: str) -> tuple[Any, dict[Place, int]]:
    """The tree, and the line on which each place in it starts."""
    if source.lstrip().startswith("{"):
        source = source.replace("\t", " ")  # JSON may be indented with tabs
    try:
        top = _document(source, name)
    except YAMLError as error:
        raise InputError(_syntax_message(error, source, name)) from None
    except (AssertionError, ValueError, OverflowError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"{name}: is not valid YAML ({error}); check its directives and escapes") from None
    lines: dict[Place, int] = {}
    return _plain(top, (), lines), lines


def _document(source: str, name: str) -> "_Value":
    """PyYAML's parser in C is many times as fast. It refuses some of YAML 1.2, so ruamel's has the last word."""
    if len(source) > _LARGE:
        import yaml

        with suppress(yaml.YAMLError):
            stream = yaml.parse(source, getattr(yaml, "CBaseLoader", yaml.BaseLoader))
            return _Reader(stream, yaml.events, name).document()
    return _Reader(YAML(typ="safe", pure=True).parse(source), events, name).document()


def dump(tree: Any) -> str:
    """The tree as YAML, with its keys in order and no aliases."""
    writer = YAML(typ="safe", pure=True)
    out = io.StringIO()
    writer.width = 120
    writer.allow_unicode = True
    writer.representer.sort_base_mapping_type_on_output = False
    writer.dump(json.loads(json.dumps(tree)), out)  # the round trip drops shared parts, which would become aliases
    return out.getvalue()


class _Reader:
    """Builds values from parser events, which lets it stop at a limit before the rest is read.

    `kinds` is the parser's module of event classes.
    """

    def __init__(self, stream: Iterator[Any], kinds: ModuleType, name: str) -> None:
        self.kinds = kinds
        self.stream = stream
        self.name = name
        self.anchors: dict[str, _Value] = {}

    def document(self) -> _Value:
        top = None
        for event in self.stream:
            if isinstance(event, self.kinds.NodeEvent):
                value = self._value(event, 0)
                if value.content is None:
                    continue
                if top is not None:
                    raise self._error(value.line, 'a second document starts here; remove the "---" or split the file')
                top = value
        return top or _Value(None, 1)

    def _value(self, event: Any, depth: int) -> _Value:
        line = event.start_mark.line + 1
        if isinstance(event, self.kinds.AliasEvent):
            if event.anchor not in self.anchors:
                raise self._error(
                    line, f'no anchor "{event.anchor}"; if this is a pattern, quote it: "*{event.anchor}"'
                )
            value = self.anchors[event.anchor]
            self._check_depth(depth + value.depth, line)
            return _Value(value.content, line, value.size, value.depth)
        self._check_depth(depth, line)
        if event.tag is not None and not str(event.tag).startswith("tag:yaml.org,2002:str"):
            raise self._error(line, f'the tag "{event.tag}" is not supported; remove it, or quote the text')
        if isinstance(event, self.kinds.ScalarEvent):
            value = _Value(None if not event.style and event.value in _NULLS else self._text(event.value, line), line)
        else:
            items = self._items(depth + 1, line)
            content = items if isinstance(event, self.kinds.SequenceStartEvent) else self._map(items)
            value = _Value(content, line, 1 + sum(x.size for x in items), 1 + max((x.depth for x in items), default=0))
        if event.anchor:
            self.anchors[event.anchor] = value
        return value

    def _items(self, depth: int, line: int) -> list[_Value]:
        items: list[_Value] = []
        size = 0
        previous = None
        while not isinstance(event := next(self.stream), self.kinds.CollectionEndEvent):
            if _split_at_comma(previous, event, self.kinds.ScalarEvent):
                raise self._comma_error(previous, event)
            items.append(self._value(event, depth))
            size = size + items[-1].size
            previous = event
            if size > limits.YAML_VALUES:
                problem = f"with aliases expanded, this is past the limit of {limits.YAML_VALUES:,} values; use types"
                raise self._error(line, problem)
        return items

    def _map(self, items: list[_Value]) -> dict[str, _Value]:
        own: dict[str, _Value] = {}
        merged: dict[str, _Value] = {}
        for key, value in zip(items[::2], items[1::2], strict=True):
            if not isinstance(key.content, str):
                raise self._error(key.line, "a key must be a name; if this is one, put it in quotes")
            if key.content == "<<":
                for other in value.content if isinstance(value.content, list) else [value]:
                    if not isinstance(other.content, dict):
                        raise self._error(key.line, '"<<" merges maps; give it an alias of one')
                    merged = other.content | merged
            elif key.content in own:
                first = own[key.content].line
                raise self._error(key.line, f'"{key.content}" is given twice (first on line {first}); keep one')
            else:
                own[key.content] = _Value(value.content, key.line, value.size, value.depth)
        return merged | own

    def _text(self, value: str, line: int) -> str:
        if value.isascii():
            return value
        try:  # JSON writes characters beyond U+FFFF as two escapes
            return tidy(value.encode("utf-16", "surrogatepass").decode("utf-16"))
        except UnicodeError:
            raise self._error(line, "holds half of a Unicode escape; type the character itself") from None

    def _comma_error(self, before: Any, after: Any) -> InputError:
        typed = f"{before.value},{after.value}"
        plain = typed.replace(",", "")
        pointed = typed.replace(",", ".")
        problem = f'"{typed}" is ambiguous: the comma may mark thousands, decimals or the next item'
        return self._error(after.start_mark.line + 1, f'{problem}; write "{plain}" or "{pointed}"')

    def _check_depth(self, depth: int, line: int) -> None:
        if depth > limits.NESTING:
            raise self._error(
                line, f"nests past the limit of {limits.NESTING} levels; name the inner parts as services"
            )

    def _error(self, line: int, problem: str) -> InputError:
        return InputError(f"{self.name}:{line}: {problem}")


def _split_at_comma(before: Any, after: Any, scalar: type[Any]) -> bool:
    """Inside braces, YAML reads `1,500 h` as two items."""
    return (
        isinstance(before, scalar)
        and isinstance(after, scalar)
        and before.end_mark.index + 1 == after.start_mark.index
        and not (before.style or after.style)
        and re.fullmatch(r"[\d.]+", before.value) is not None
        and re.match(r"\d+(e-?\d+)? ?([/%]|(ms|s|min|h|d|w|y|km|per|hours?|days?|years?|fit)\b)", after.value, re.I)
        is not None
    )


def _plain(value: _Value, place: Place, lines: dict[Place, int]) -> Any:
    lines[place] = value.line
    if isinstance(value.content, dict):
        return {key: _plain(item, (*place, key), lines) for key, item in value.content.items()}
    if isinstance(value.content, list):
        return [_plain(item, (*place, index), lines) for index, item in enumerate(value.content)]
    return value.content


def _syntax_message(error: YAMLError, source: str, name: str) -> str:
    mark = getattr(error, "problem_mark", None)
    line = mark.line if mark else source.count("\n", 0, getattr(error, "position", 0))
    problem = getattr(error, "problem", None) or getattr(error, "reason", "cannot be read")
    typed = [*source.split("\n"), ""][min(line, source.count("\n") + 1)]
    if "\t" in typed:
        fix = "use spaces, not tabs"
    elif re.search(r"[\[,:-]\s*\*", typed):
        fix = 'put a pattern that starts with a star in quotes, as in "*/power"'
    else:
        opened = getattr(error, "context_mark", None)
        since = f" from line {opened.line + 1} on" if opened and opened.line < line else ""
        fix = f"check the indentation, brackets and colons{since}"
    return f"{name}:{line + 1}: is not valid YAML ({problem}); {fix}"
