"""What must work, as logic over units, groups, nodes, links and other services."""

from collections.abc import Iterator
from dataclasses import dataclass

from des_model.errors import ModelError
from des_model.model.agreements import SLA
from des_model.model.chains import Chain
from des_model.model.ranges import not_negative, share, whole


@dataclass(frozen=True)
class AtLeast:
    """A k-of-n gate: up while `need` of the inputs in `of` are. An input that is listed twice counts twice."""

    need: int
    of: tuple["Logic", ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "of", tuple(self.of))
        if not self.of:
            raise ModelError("needs at least one name in its list")
        whole(self.need, 1, len(self.of), "at_least")


@dataclass(frozen=True)
class Connect:
    """Up while all the `nodes` are up and joined through nodes and links that are up. `via` limits the links."""

    nodes: tuple[str, ...]
    via: tuple[str, ...] | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "nodes", tuple(self.nodes))
        if self.via is not None:
            object.__setattr__(self, "via", tuple(self.via))
        if len(self.nodes) < 2 or len(set(self.nodes)) < len(self.nodes):
            raise ModelError("needs two or more different nodes, such as [A, B]", ("connect",))


Logic = str | AtLeast | Connect


def series(*inputs: Logic) -> AtLeast:
    """Logic that is up while all its inputs are. An input is a name, or more logic."""
    return AtLeast(len(inputs), inputs)


def parallel(*inputs: Logic) -> AtLeast:
    """Logic that is up while any of its inputs is. An input is a name, or more logic."""
    return AtLeast(1, inputs)


def leaves(logic: Logic) -> Iterator[str | Connect]:
    """The names and connections that a piece of logic is built from."""
    if isinstance(logic, AtLeast):
        for part in logic.of:
            yield from leaves(part)
    else:
        yield logic


@dataclass(frozen=True)
class Service:
    """What must work. It is called `name`, and is up while its `logic` holds, which may be a hand-written `Chain`.

    `target` is the availability wanted, from 0 to 1. `down_cost` is per hour down. With an `sla`, the target is
    judged on the down time that the agreement counts.
    """

    name: str
    logic: Logic | Chain
    target: float | None = None
    down_cost: float = 0.0
    sla: SLA | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.logic, str | AtLeast | Connect | Chain):
            raise ModelError("must be a name, or logic such as series(...) or parallel(...)", ("services", self.name))
        if self.target is not None:
            share(self.target, "services", self.name, "target")
        not_negative(self.down_cost, "services", self.name, "down_cost")
        if not isinstance(self.sla, SLA | None):
            raise ModelError("must be an SLA(...)", ("services", self.name, "sla"))

    @property
    def excludes_planned(self) -> bool:
        """Whether its agreement leaves planned down time out."""
        return self.sla is not None and self.sla.exclude == "planned"
