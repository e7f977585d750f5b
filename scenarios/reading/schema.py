"""The keys of a scenario file, and the kind of value that each takes. The JSON Schema is made from these classes."""

from collections.abc import Callable
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, PlainValidator, ValidationError, model_validator
from pydantic import WithJsonSchema as Shown

from des_model.errors import ModelError
from des_model.model.agreements import PERIODS
from scenarios.reading import distributions, field_settings, places
from scenarios.reading.chains import read_chain
from scenarios.reading.shifts import read_shifts
from scenarios.text import quantities
from scenarios.text.expressions import worked_out

FORMAT = 1


def _words(*examples: str) -> dict[str, Any]:
    return {"type": ["string", "number"], "examples": list(examples)}


def _map(*keys: str, **described: Any) -> dict[str, Any]:
    return {"type": "object", "properties": {key: {} for key in keys} | described, "additionalProperties": False}


def _either(*options: dict[str, Any]) -> Shown:
    return Shown({"anyOf": list(options)})


def _one_of(kind: str, *options: str) -> Callable[[object], str]:
    return lambda value: places.choice(value, kind, options)


def _standby(value: object) -> float:
    word = worked_out(places.text(value).strip()).lower()
    if word[:1].isalpha() and word not in ("hot", "cold"):
        raise ModelError(f'"{value}" must be hot, cold, or for a warm standby the share of full ageing, such as 0.25')
    return quantities.share({"hot": 1, "cold": 0}.get(word, value))


def _size(value: object) -> int | str:
    word = worked_out(places.text(value).strip()).lower()
    if word[:1].isalpha() and word != "unlimited":
        raise ModelError(f'"{value}" must be a whole number, or "unlimited"')
    return word if word == "unlimited" else quantities.whole(value)


def _as_map(value: object) -> object:
    """A list of nodes is a map of nodes with nothing more to say."""
    if not isinstance(value, list):
        return value
    found: dict[str, Any] = {}
    for index, name in enumerate(places.names(value)):
        if name in found:
            raise ModelError(f'"{name}" is listed twice; keep one', (index,))
        found[name] = {}
    return found


def _as_service(value: object) -> object:
    if isinstance(value, list):
        raise ModelError("say how these combine: {series: [...]} or {parallel: [...]}")
    return value if isinstance(value, dict) else {"series": [places.text(value)]}


_LAW = _map(
    *(key for forms in distributions.FORMS.values() for keys in forms for key in keys),
    law={"enum": list(distributions.FORMS)},
)
_MOVE = _map("from", "to", "rate")
_LIST = {"type": "array"}

Text = Annotated[str, PlainValidator(places.text), Shown(_words())]
Names = Annotated[tuple[str, ...], PlainValidator(places.names), _either(_words(), _LIST)]
Flag = Annotated[bool, PlainValidator(places.flag), _either({"type": "boolean"}, _words())]
Number = Annotated[float, PlainValidator(quantities.number), Shown(_words())]
Whole = Annotated[int, PlainValidator(quantities.whole), Shown(_words())]
Share = Annotated[float, PlainValidator(quantities.share), Shown(_words("5 %"))]
Time = Annotated[float, PlainValidator(quantities.hours), Shown(_words("12 h", "30 d", "3 y"))]
Length = Annotated[float, PlainValidator(quantities.kilometres), Shown(_words("42 km"))]
Speed = Annotated[float, PlainValidator(quantities.speed_kmh), Shown(_words("50 km/h"))]
PerHour = Annotated[float, PlainValidator(quantities.per_hour), Shown(_words("15 /h"))]
Life = Annotated[Any, PlainValidator(distributions.read_life), _either(_words("5 y", "2e-5 /h", "never"), _LAW)]
Repair = Annotated[Any, PlainValidator(distributions.read_law), _either(_words("12 h", "never"), _LAW)]
Delay = Annotated[Any, PlainValidator(distributions.read_delay), _either(_words("2 h"), _LAW)]
Standby = Annotated[float, PlainValidator(_standby), Shown(_words("hot", "cold", "0.25"))]
Size = Annotated[Any, PlainValidator(_size), Shown(_words("unlimited"))]
Shifts = Annotated[Any, PlainValidator(read_shifts), _either(_words("Mon-Fri 08:00-17:00"), _LIST)]
Hidden = Annotated[
    str, PlainValidator(_one_of("way to hide", "always", "standby")), Shown({"enum": ["always", "standby"]})
]
Dispatch = Annotated[Any, PlainValidator(_one_of("rule", "fifo", "impact")), Shown({"enum": ["fifo", "impact"]})]
Each = Annotated[
    str, PlainValidator(_one_of("choice", "pair", "demand", "node")), Shown({"enum": ["pair", "demand", "node"]})
]
Protection = Annotated[str, PlainValidator(_one_of("protection", "1+1")), Shown({"enum": ["1+1"]})]
NextJob = Annotated[str, PlainValidator(_one_of("choice", "direct")), Shown({"enum": ["direct"]})]
OnlyFor = Annotated[str, PlainValidator(_one_of("choice", "outages")), Shown({"enum": ["outages"]})]
Period = Annotated[str, PlainValidator(_one_of("period", *PERIODS)), Shown({"enum": [*PERIODS]})]
Exclusion = Annotated[str, PlainValidator(_one_of("exclusion", "planned")), Shown({"enum": ["planned"]})]
Seasons = Annotated[Any, PlainValidator(field_settings.read_seasons), Shown({"type": "object"})]
Crews = Annotated[Any, PlainValidator(field_settings.read_crews), _either(_words(), _LIST, _map(nearest=_LIST))]
Inspection = Annotated[
    Any, PlainValidator(field_settings.read_inspection), _either(_words("30 d"), _map("every", "first"))
]
Overtime = Annotated[
    Any, PlainValidator(field_settings.read_overtime), _either({"type": "boolean"}, _words("handover"))
]
ChainMap = Annotated[
    Any, PlainValidator(read_chain), Shown(_map("start", "down", transitions=_LIST | {"items": _MOVE}))
]


def _key(description: str) -> Any:
    return Field(None, description=description)


class Section(BaseModel):
    """A part of a scenario file, which takes no unknown key."""

    model_config = ConfigDict(extra="forbid")

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, value: object) -> object:
        return places.keyed(value, cls.model_fields)

    def given(self) -> dict[str, Any]:
        """The keys that have a value."""
        return {key: value for key, value in self if value is not None}


class SwitchSection(Section):
    """How a standby takes over."""

    delay: Delay | None = _key("From the call until the standby is in service. A plain time is fixed.")
    failure_probability: Share | None = _key("Chance that a standby fails when it is called.")
    revert: Flag | None = _key("A repaired member takes over from a less preferred one.")


class MaintenanceSection(Section):
    """Preventive maintenance on a calendar."""

    every: Time | None = _key("Calendar time between visits.")
    first: Time | None = _key("When the first visit is due; `every` by default.")
    duration: Delay | None = _key("Time out of service. A plain time is fixed.")
    hours: Shifts | None = _key("The hours in which work may begin.")
    safe: Flag | None = _key("Wait while the work would stop a service that it does not stop alone.")
    cost: Number | None = _key("Cost of each member's visit.")


class UnitSection(Section):
    """A unit, a group of units, or a type."""

    type: Text | None = _key("A name from `types`, whose settings are the defaults.")
    failure: Life | None = _key("Operating age at failure: a mean, a rate, a distribution or `never`.")
    availability: Share | None = _key("In place of `failure`: the share of time up, given the mean repair.")
    repair: Repair | None = _key("Hands-on repair time: a mean, a rate, a distribution or `never`.")
    detection: Delay | None = _key("From a failure until repair is asked for. A plain time is fixed.")
    seasons: Seasons | None = _key("Factors on its ageing, such as {Dec-Feb: 3}.")
    requires: Any = _key("Logic that must hold for it to count as up.")
    crew: Crews | None = _key("A pool, or a list of pools in order of preference, which may hold {nearest: [...]}.")
    priority: Whole | None = _key("1 is the most urgent.")
    age: Time | None = _key("Age at time 0.")
    restoration: Share | None = _key("Share of its age that a repair removes.")
    count: Whole | None = _key("Makes a group of this many like members.")
    need: Whole | None = _key("Members that must be in service; 1 by default.")
    members: dict[str, "UnitSection | None"] | None = _key("Unlike members by name, in order of preference.")
    standby: Standby | None = _key("How fast a standby ages: hot, cold or a fraction.")
    switch: SwitchSection | None = _key("How a standby is brought into service.")
    holdup: Time | None = _key("A battery: counts as up until it has been down this long.")
    recharge: Time | None = _key("The time in which the battery fills from flat.")
    spare: Text | None = _key("The store from which a repair takes a part.")
    inspection: Inspection | None = _key("A failure hides until the next multiple of this time; or {every, first}.")
    hidden: Hidden | None = _key("Which of a group's failures hide.")
    maintenance: MaintenanceSection | None = _key("Planned renewal by the calendar.")
    down_cost: PerHour | None = _key("Cost per hour that a member is failed.")
    repair_cost: Number | None = _key("Cost per repair.")


class LinkDefaults(UnitSection):
    """What all links have, unless they say otherwise."""

    length: Length | None = _key("Length, for rates per km and for driving.")


class LinkSection(LinkDefaults):
    """A link between two nodes."""

    ends: Names | None = _key("The two nodes that it joins.")


class NodeSection(Section):
    """A node of the network."""

    lat: Number | None = _key("Latitude in degrees.")
    lon: Number | None = _key("Longitude in degrees.")
    equipment: dict[str, UnitSection | None] | None = _key("Changes to the common equipment; null removes a piece.")


class NetworkSection(Section):
    """Nodes and links, written here or read from a topology file."""

    file: Any = _key("A topology file, relative to the scenario, or topohub:GROUP/NAME.")
    nodes_file: Text | None = _key("A node table to go with a link table.")
    encoding: Text | None = _key("Of those files, where it is not UTF-8: cp1252, gbk...")
    end_columns: Names | None = _key("The two columns of a link table that give the ends.")
    length_column: Text | None = _key("The column of a link table that gives the length.")
    length_unit: Text | None = _key("The unit of lengths in the file that have none.")
    both_ways: Flag | None = _key("The link table lists a link once from each end.")
    equipment: dict[str, UnitSection] | None = _key("What every node holds, in series.")
    nodes: Annotated[
        dict[str, NodeSection | None] | None,
        BeforeValidator(_as_map, json_schema_input_type=dict[str, NodeSection | None] | list[Any] | None),
    ] = _key("A list of names, or a map.")
    link: LinkDefaults | None = _key("Settings for every link. Its length serves links of unknown length.")
    links: dict[str, LinkSection | None] | None = _key("Links by name; null removes one that the file brought.")
    demands: list[Names] | None = _key("Pairs of nodes for `each: demand`, in place of the file's.")


class LogicSection(Section):
    """A rule for when something is up."""

    series: list[Any] | None = _key("Up while all of these are.")
    parallel: list[Any] | None = _key("Up while any of these is.")
    at_least: Whole | None = _key("Up while this many of `of` are.")
    of: list[Any] | None = _key("The list for `at_least`.")
    connect: Names | None = _key("Nodes that must be up and joined, or `all`.")
    via: Names | None = _key("The links that may be used.")
    protection: Protection | None = _key("Use only the shortest disjoint pair of routes.")


class CreditSection(Section):
    """One tier of service credits."""

    below: Share = Field(description="It applies to a period whose availability is below this.")
    pay: Number = Field(description="The amount for each such period.")


class SlaSection(Section):
    """A service level agreement (SLA)."""

    period: Period | None = _key("The period that is judged; a year by default.")
    hours: Shifts | None = _key("Only this time counts.")
    min_outage: Time | None = _key("Shorter outages do not count.")
    exclude: Exclusion | None = _key("Planned down time counts as up.")
    restore_within: Time | None = _key("The longest outage that is restored in time.")
    credits: list[CreditSection] | None = _key("Each period pays the largest that applies.")


class ServiceSection(LogicSection):
    """A service: when it is up, and what it must meet."""

    each: Each | None = _key("One service for every pair of nodes, for every demand, or for every node.")
    to: Names | None = _key("With `each: node`, the nodes of which it must reach one.")
    sla: SlaSection | None = _key("The service level agreement, by which the target is judged.")
    chain: ChainMap | None = _key("A hand-written Markov chain.")
    target: Share | None = _key("The availability to be met.")
    down_cost: PerHour | None = _key("Cost per hour down.")


class CrewSection(Section):
    """A pool of like repair crews."""

    size: Size = Field(description="A whole number, or `unlimited`.")
    travel: Delay | None = _key("From taking a job to starting it. A plain time is fixed.")
    base: Text | None = _key("The node from which crews drive.")
    speed: Speed | None = _key("Driving speed along the links.")
    dispatch: Dispatch | None = _key("Which waiting job is taken first.")
    preempt: Flag | None = _key("A more urgent job takes the crew from a less urgent one.")
    hours: Shifts | None = _key("Shifts; round the clock by default.")
    overtime: Overtime | None = _key("Finish a job after the shift (true, the default), rest (false), or `handover`.")
    next_job: NextJob | None = _key("Go from one job straight to the next.")
    only_for: OnlyFor | None = _key("Take only the repairs of units that cause an outage.")
    callout_cost: Number | None = _key("Per job taken.")
    cost: PerHour | None = _key("Per crew and rostered hour.")
    overtime_cost: PerHour | None = _key("Per busy hour off the roster.")


class StoreSection(Section):
    """A store of spare parts."""

    stock: Whole = Field(description="Parts on the shelf at time 0.")
    lead_time: Delay = Field(description="From order to delivery. A plain time is fixed.")


class ShockSection(Section):
    """A common-cause failure (CCF)."""

    occurs: Repair = Field(description="Time between strikes: a mean, a rate or a distribution.")
    hits: Names = Field(description="Units, members, groups, links, nodes or patterns.")
    probability: Share | None = _key("Chance that each one hit fails; 1 by default.")
    seasons: Seasons | None = _key("Factors on its rate, such as {Dec-Feb: 3}.")


class ClaimSection(Section):
    """A figure or a chain for `validate` to test."""

    service: Text
    figure: Text | None = _key("Such as steady.availability, horizon.reliability or mttf_h.")
    value: Text | None = _key("The claimed figure, with the digits as printed.")
    tolerance: Text | None = _key(
        "One unit in the value's last digit by default; in % it is relative, unless the value is in % too."
    )
    like: Text | None = _key("A chain service that is claimed to behave as this service does.")
    variant: Text | None = _key("The variant that the claim is about.")
    note: Text | None = None


class RangeSection(Section):
    """A setting whose value `optimize` chooses."""

    path: Text = Field(description="The setting that is chosen, such as spares.cards.stock.")
    values: Any = Field(description="A range such as 0..6, or a list.")
    price: Any = _key("It is multiplied by the value. Or a list, with a price for each value.")


class DoubtSection(Section):
    """How well an input is known."""

    failures: Number | None = _key("How many were seen, in the `exposure` or the `demands`.")
    exposure: Text | None = _key('The time in service of all the units: "96 y", or "5000 km y" for a rate per km.')
    demands: Number | None = _key("How often it was called, for a probability.")
    error_factor: Number | None = _key("The 95th percentile over the median; the written value is the mean.")
    low: Text | None = _key("With `high`, a range in which all values are equally likely.")
    high: Text | None = None
    scale: Number | None = _key("The written value, divided by the one that the counts or the range describe.")


def _as_choice(value: object) -> RangeSection | tuple[str, ...]:
    return checked(RangeSection, value) if isinstance(value, dict) else places.names(value)


ChoiceEntry = Annotated[Any, PlainValidator(_as_choice), _either(_words(), _LIST, _map("path", "values", "price"))]
Service = Annotated[ServiceSection, BeforeValidator(_as_service, json_schema_input_type=ServiceSection | str | int)]


class ScenarioFile(Section):
    """A repairnet scenario."""

    format: Whole | None = _key("The version of this file format.")
    name: Text | None = None
    description: Text | None = None
    source: Text | None = None
    horizon: Time | None = _key("Length of the window that the figures cover; 3 y by default.")
    warmup: Time | None = _key("Time before the window starts; 0 by default.")
    parameters: dict[str, Text] | None = _key("Named quantities, for expressions such as `2 * lambda`.")
    types: dict[str, LinkDefaults] | None = _key("Named unit settings.")
    units: dict[str, UnitSection] | None = _key("Units and standby groups.")
    network: NetworkSection | None = _key("Nodes, their equipment, and links.")
    services: dict[str, Service] | None = _key("What must work.")
    crews: dict[str, CrewSection] | None = _key("Pools of repair crews.")
    spares: dict[str, StoreSection] | None = _key("Stores of spare parts.")
    shocks: dict[str, ShockSection] | None = _key("Common causes of failure.")
    freeze_while_down: Text | None = _key("No unit ages while this service is down.")
    variants: dict[str, dict[str, Any]] | None = _key("Named sets of overrides, as PATH: VALUE, each with a `price`.")
    choices: dict[str, ChoiceEntry] | None = _key(
        "For `optimize`: a variant, a list of variants, or a range of values."
    )
    uncertainty: dict[str, DoubtSection] | None = _key("The doubt in some inputs, by path.")
    claims: list[ClaimSection] | None = _key("Figures for `validate` to confirm or refute.")


def checked(section: type[Any], tree: object) -> Any:
    """Read a tree as a section, turning the first fault into an error with its place."""
    try:
        return section.model_validate(tree)
    except ValidationError as errors:
        first = errors.errors()[0]
    place = first["loc"]
    cause = first.get("ctx", {}).get("error")
    if isinstance(cause, ModelError):
        raise ModelError(cause.problem, (*place, *cause.where), cause.value)
    if first["type"] == "missing":
        raise ModelError(f'"{place[-1]}" is missing; add it', place[:-1])
    wanted = {"dict_type": 'must be a map of "name: settings" lines', "list_type": "must be a list, such as [A, B]"}
    raise ModelError(wanted.get(first["type"], first["msg"]), place)
