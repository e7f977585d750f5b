"""The whole model, and the claims that an analytic model makes about it."""

from copy import copy
from dataclasses import dataclass, field, fields, replace
from functools import cached_property

from des_model.errors import ModelError, unknown
from des_model.model.chains import Chain
from des_model.model.checks import check_model
from des_model.model.distributions import Distribution
from des_model.model.network import Link, Node
from des_model.model.own_code import DispatchRule, OwnProcess, name_of
from des_model.model.ranges import not_negative, share
from des_model.model.resources import Pool, Shock, Store
from des_model.model.services import Service, leaves
from des_model.model.times import YEAR, spell
from des_model.model.units import Group, Unit, as_group
from des_model.notebook import as_html

CLAIMABLE = (
    *(f"steady.{name}" for name in ("availability", "unavailability", "outages_per_year", "mtbf_h", "mttr_h")),
    *(f"horizon.{name}" for name in ("availability", "unavailability", "outages", "reliability")),
    "mttf_h",
    "ramd.d",
    "ramd.d_min",
)


@dataclass(frozen=True)
class Claim:
    """What an analytic model says of a `service`, for `validate` to confirm or refute.

    It is either a `figure` with its `value` and absolute `tolerance`, in the figure's own unit, or a chain that the
    service is `like`. `note` says where it comes from. A claim about a `variant` carries that variant's `model`.
    """

    service: str
    figure: str | None = None
    value: float | None = None
    tolerance: float | None = None
    like: str | None = None
    note: str = ""
    variant: str | None = None
    model: "Model | None" = None

    def check(self, base: "Model") -> None:
        """Refuse a claim that is incomplete, or names an unknown service, chain or figure."""
        services = {service.name: service for service in (self.model or base).services}
        if self.service not in services:
            raise ModelError(unknown("service", self.service, services), ("service",))
        if self.like is not None:
            chains = [name for name, service in services.items() if isinstance(service.logic, Chain)]
            if self.like not in chains:
                raise ModelError(unknown("chain", self.like, chains), ("like",))
        elif self.figure not in CLAIMABLE:
            raise ModelError(unknown("figure", str(self.figure), CLAIMABLE), ("figure",))
        elif self.value is None or self.tolerance is None:
            raise ModelError("a claim of a figure needs a value and a tolerance")
        elif self.figure.endswith(("availability", "reliability", "d_min")):
            share(self.value, "value")
        not_negative(self.tolerance or 0.0, "tolerance")


@dataclass(frozen=True, repr=False)
class Model:
    """A checked, immutable network.

    `units` is in file order, and holds the equipment of the `nodes` and the units of the `links` too. `services` say
    what must work. `crews`, `spares` and `shocks` are the pools, stores and common causes that units share.

    Figures cover `horizon` hours after a `warmup` of so many hours. No unit ages while the service named by
    `freeze_while_down` is down. `claims` are for `validate`.

    `name`, `description` and `source` are text for reports. `notes` says what was assumed or changed while reading it,
    for showing beside any result. `processes` are the user's own SimPy processes; see `with_process`.
    """

    units: tuple[Unit | Group, ...] = ()
    services: tuple[Service, ...] = ()
    crews: tuple[Pool, ...] = ()
    nodes: tuple[Node, ...] = ()
    links: tuple[Link, ...] = ()
    spares: tuple[Store, ...] = ()
    shocks: tuple[Shock, ...] = ()
    horizon: float = 3 * YEAR
    warmup: float = 0.0
    freeze_while_down: str | None = None
    name: str = "model"
    description: str = ""
    source: str = ""
    claims: tuple[Claim, ...] = ()
    notes: tuple[str, ...] = field(default=(), compare=False)
    processes: tuple[OwnProcess, ...] = ()

    def __post_init__(self) -> None:
        for section in (
            "units",
            "services",
            "crews",
            "nodes",
            "links",
            "spares",
            "shocks",
            "claims",
            "notes",
            "processes",
        ):
            object.__setattr__(self, section, tuple(getattr(self, section)))
        if not all(map(callable, self.processes)):
            raise ModelError("each must be a generator function itself, not a call of one", ("processes",))
        check_model(self)
        for claim in self.claims:
            claim.check(self)

    def __repr__(self) -> str:
        parts = {"unit": self.members, "link": self.links, "service": self.services, "crew pool": self.crews}
        sizes = ", ".join(f"{len(its):,} {noun}{'s' * (len(its) != 1)}" for noun, its in parts.items() if its)
        return f"<Model {self.name}: {sizes}; {spell(self.horizon)}>"

    def _repr_html_(self) -> str:
        units = [
            {"unit": g.name, "needed": f"{g.need} of {len(g.members)}"}
            | {
                key: " or ".join(dict.fromkeys(str(getattr(m, key)) for m in g.members))
                for key in ("failure", "repair")
            }
            | {"crew": ", ".join(dict.fromkeys(pool for member in g.members for pool in member.crew))}
            for g in self.groups
        ]
        return as_html(self, units, [{"service": one.name, "target": one.target} for one in self.services])

    def with_process(self, process: OwnProcess) -> "Model":
        """The model with a SimPy process of your own: a generator function that takes a `World`."""
        return replace(self, processes=(*self.processes, process))

    def with_dispatch(self, pool: str, rule: DispatchRule) -> "Model":
        """The model with your own rule for a pool. It takes a list of `WaitingJob` and a `World`, and returns a job."""
        if pool not in (names := [one.name for one in self.crews]):
            raise ModelError(unknown("crew", pool, names))
        return replace(
            self, crews=tuple(replace(one, dispatch=rule) if one.name == pool else one for one in self.crews)
        )

    @property
    def own_code(self) -> list[str]:
        """The names of the user's own processes and dispatch rules."""
        return [name_of(code) for code in (*self.processes, *(pool.dispatch for pool in self.crews)) if callable(code)]

    @cached_property
    def groups(self) -> tuple[Group, ...]:
        """`units`, with each lone unit as a group of one."""
        return tuple(as_group(unit) for unit in self.units)

    @cached_property
    def members(self) -> tuple[Unit, ...]:
        """Everything that fails on its own, in file order."""
        return tuple(member for group in self.groups for member in group.members)

    @property
    def distributions(self) -> list[Distribution]:
        """Those of all its lives, repairs and delays."""
        times = [pool.travel for pool in self.crews] + [store.lead_time for store in self.spares]
        times += [shock.occurs for shock in self.shocks] + [group.switch.delay for group in self.groups]
        times += [time for member in self.members for time in (member.failure, member.repair, member.detection)]
        return times + [member.maintenance.duration for member in self.members if member.maintenance]

    @cached_property
    def members_named(self) -> dict[str, tuple[Unit, ...]]:
        """The members that the name of a member, unit, group, link or node stands for."""
        named: dict[str, tuple[Unit, ...]] = {member.name: (member,) for member in self.members}
        named |= {group.name: group.members for group in self.groups}
        return named | {node.name: tuple(m for name in node.equipment for m in named[name]) for node in self.nodes}

    @cached_property
    def needed_by_node(self) -> dict[str, tuple[str, ...]]:
        """The equipment that each node needs in series. A piece that another requires counts only through that one."""
        uses = {group.name: group.requires for group in self.groups if group.requires}
        if uses:
            uses |= {service.name: service.logic for service in self.services if not isinstance(service.logic, Chain)}
        needed = {}
        for node in self.nodes:
            behind: set[object] = set()
            frontier = [piece for piece in node.equipment if piece in uses]
            for name in frontier:
                found = set(leaves(uses[name])) - behind
                behind |= found
                frontier += [leaf for leaf in found if isinstance(leaf, str) and leaf in uses]
            needed[node.name] = tuple(piece for piece in node.equipment if piece not in behind)
        return needed

    @cached_property
    def placed(self) -> frozenset[str]:
        """The units and groups that have a place in the network: links, and nodes' equipment."""
        return frozenset(link.name for link in self.links).union(*(node.equipment for node in self.nodes))

    def service(self, name: str) -> Service:
        """The service of this name."""
        if name not in self._services:
            raise ModelError(unknown("service", name, self._services))
        return self._services[name]

    @cached_property
    def _services(self) -> dict[str, Service]:
        return {service.name: service for service in self.services}

    def retitled(self, name: str, notes: tuple[str, ...]) -> "Model":
        """With another name and other notes. Nothing else changes, so it is not checked again."""
        model = copy(self)
        vars(model).update(name=name, notes=notes)
        return model

    def behaves_as(self, other: "Model") -> bool:
        """Whether the two differ only in their words and claims."""
        words = ("name", "description", "source", "claims", "notes")
        return all(getattr(self, f.name) == getattr(other, f.name) for f in fields(self) if f.name not in words)

    def hit_by(self, shock: Shock) -> tuple[Unit, ...]:
        """The members that a shock can hit, each once, in the order that it lists them."""
        return tuple({member.name: member for name in shock.hits for member in self.members_named[name]}.values())
