"""A model in words, as `check` prints it and as the assumptions under every report."""

from collections import defaultdict
from collections.abc import Iterable

from analysis.answers.cells import filled_columns
from analysis.report.document import Document, Table
from analysis.text.numbers import MISSING, counted, number, percent
from des_model.errors import some
from des_model.model.agreements import SLA
from des_model.model.calendars import Seasons
from des_model.model.chains import Chain
from des_model.model.distributions import NO_DELAY
from des_model.model.model import Model
from des_model.model.resources import Pool
from des_model.model.services import AtLeast, Connect, Logic, Service
from des_model.model.times import DAYS, MONTH_NAMES, spell
from des_model.model.units import Group, Unit

MOST_LINES = 40
_DISPATCH: dict[object, str] = {
    "fifo": "by priority, then in order of request",
    "impact": "the job that restores most goes first",
}
_AT_SHIFT_END = {True: "finishes a job in overtime", False: "rests between shifts", "handover": "hands a job over"}


def add_assumptions(document: Document, model: Model, whose: str = "") -> None:
    """For a report. `whose` says which of a study's models it is."""
    about = (whose, model.description, model.source and f"Source: {model.source}", window_in_words(model))
    document.assumptions += [text.strip() for text in about if text]
    for title, readings in readings_of(model).items():
        rows = [
            _in_columns(*row) if title == "Units" else dict(zip(("name", "settings"), row, strict=True))
            for row in alike_together(readings)
        ]
        more = f"And {len(rows) - MOST_LINES:,} more; repairnet check lists them." if len(rows) > MOST_LINES else ""
        if rows:
            table = Table(
                f"assumed-{title.lower()}", f"{title}, as assumed", *filled_columns(rows[:MOST_LINES]), caption=more
            )
            document.inputs.append(table)


def _in_columns(names: str, reading: str) -> dict[str, str]:
    clauses = reading.split("; ")
    row = {"name": names}
    for key in ("life", "repair", "crew"):
        row[key] = next((clause.removeprefix(f"{key} ") for clause in clauses if clause.startswith(f"{key} ")), MISSING)
    return row | {"other settings": "; ".join(c for c in clauses if c.partition(" ")[0] not in row) or MISSING}


def window_in_words(model: Model) -> str:
    """The time that the figures cover."""
    after = f", after a warm-up of {spell(model.warmup)}" if model.warmup else ""
    ageing = (
        f"No unit ages while {model.freeze_while_down} is down."
        if model.freeze_while_down
        else "Units keep ageing during an outage."
    )
    return f"Figures cover {spell(model.horizon)}{after}, from an all-healthy start. {ageing}"


def readings_of(model: Model) -> dict[str, dict[str, str]]:
    """By section and name, the settings in words."""
    lengths = {link.name: f"{number(link.length_km)} km; " for link in model.links if link.length_km is not None}
    units = {name: lengths.get(name, "") + text for group in model.groups for name, text in _group(group)}
    return {
        "Units": units,
        "Services": {service.name: _service(service) for service in model.services},
        "Crews": {pool.name: _pool(pool) for pool in model.crews},
        "Spares": {store.name: f"{store.stock} in stock; lead time {store.lead_time}" for store in model.spares},
        "Shocks": {
            shock.name: f"time between strikes {shock.occurs}; "
            f"fails {some(shock.hits)} with chance {shock.probability:g} each"
            + (f"; strikes {_seasons(shock.seasons)}" if shock.seasons else "")
            for shock in model.shocks
        },
    }


def alike_together(lines: dict[str, str]) -> list[list[str]]:
    """Rows of names that share a reading."""
    alike = defaultdict(list)
    for name, reading in lines.items():
        alike[reading].append(name)
    return [[some(names, 3), reading] for reading, names in alike.items()]


def _group(group: Group) -> list[tuple[str, str]]:
    size = len(group.members)
    switch = group.switch
    members = {member.name: _unit(member, size > group.need) for member in group.members}
    words = [f"{group.need} of {size} needed"] if size > 1 else []
    if size > group.need:
        words.append("switches at once" if switch.delay == NO_DELAY else f"switch delay {switch.delay}")
        if switch.failure_probability:
            words.append(f"fails on demand with chance {switch.failure_probability:g}")
        if switch.revert:
            words.append("reverts")
    if group.holdup:
        words.append(f"battery holds for {spell(group.holdup)}")
    if group.recharge:
        words.append(f"fills from flat in {spell(group.recharge)}")
    if group.requires:
        words.append(f"requires {_logic(group.requires)}")
    if len(set(members.values())) == 1:
        return [(group.name, "; ".join([*words, members[group.members[0].name]]))]
    return [(group.name, "; ".join(words)), *members.items()]


def _unit(unit: Unit, stands_by: bool) -> str:
    words = [f"life {unit.failure}", f"repair {unit.repair}"]
    if stands_by:
        words.append(
            {0.0: "cold standby", 1.0: "hot standby"}.get(unit.standby, f"on standby ages at {unit.standby:g}")
        )
    if visits := unit.maintenance:
        words.append(f"maintained every {spell(visits.every)} from {spell(visits.first_due)}, taking {visits.duration}")
        if visits.hours is not None:
            words.append(f"work begins only {_shifts(visits.hours)}")
        if visits.safe:
            words.append("work waits until it is safe")
        if visits.cost:
            words.append(f"costs {number(visits.cost)} a visit")
    if unit.seasons:
        words.append(f"ages {_seasons(unit.seasons)}")
    optional = {
        f"crew {', else '.join(unit.crew)}": unit.crew,
        f"priority {unit.priority}": unit.priority,
        f"aged {spell(unit.age)} at the start": unit.age,
        f"a repair removes {unit.age_removed:.0%} of its age": unit.age_removed < 1,
        f"takes a part from {unit.spare}": unit.spare,
        f"failures{' on standby' if unit.hidden == 'standby' else ''} hide until an inspection, every "
        + spell(unit.inspection or 0): unit.inspection,
        f"first inspection at {spell(unit.first_inspection or 0)}": unit.first_inspection is not None,
        f"detection {unit.detection}": unit.detection != NO_DELAY,
        f"costs {number(unit.down_cost)} an hour failed": unit.down_cost,
        f"costs {number(unit.repair_cost)} a repair": unit.repair_cost,
    }
    return "; ".join(words + [text for text, applies in optional.items() if applies])


def _service(service: Service) -> str:
    words = [_logic(service.logic)]
    if service.target is not None:
        words.append(f"target {percent(service.target, 4)}")
    if service.down_cost:
        words.append(f"costs {number(service.down_cost)} an hour down")
    return "; ".join(words + _agreement(service.sla) if service.sla else words)


def _agreement(sla: SLA) -> list[str]:
    words = {
        f"SLA judged by the {sla.period}": True,
        f"only {_shifts(sla.hours or ())} counts": sla.hours,
        f"outages under {spell(sla.min_outage)} do not count": sla.min_outage,
        "planned down time does not count": sla.exclude,
        f"to be restored within {spell(sla.restore_within or 0)}": sla.restore_within,
    }
    credits = [f"pays {number(credit.pay)} below {percent(credit.below, 4)}" for credit in sla.credits]
    return [text for text, applies in words.items() if applies] + credits


def _seasons(seasons: Seasons) -> str:
    months = defaultdict(list)
    for name, factor in zip(MONTH_NAMES, seasons, strict=True):
        months[factor].append(name)
    return " and ".join(f"{factor:g} times as fast in {', '.join(months[factor])}" for factor in months if factor != 1)


def _logic(logic: Logic | Chain) -> str:
    if isinstance(logic, Chain):
        size = f"{len(logic.states)} states and {counted(len(logic.transitions), 'transition')}"
        return f"a chain of {size}, starting in {logic.start} and down in {some(logic.down)}"
    if isinstance(logic, Connect):
        links = "any links" if logic.via is None else f"{counted(len(logic.via), 'link')} ({some(logic.via, 2)})"
        return f"{some(logic.nodes)} joined over {links}"
    if isinstance(logic, AtLeast):
        return f"{logic.need} of {len(logic.of)} needed: [{some(map(_logic, logic.of), 8)}]"
    return logic


def _pool(pool: Pool) -> str:
    words = {
        "unlimited crews" if pool.size is None else counted(pool.size, "crew"): True,
        "round the clock" if pool.hours is None else _shifts(pool.hours): True,
        _AT_SHIFT_END[pool.overtime]: pool.hours,
        "goes straight to its next job": pool.next_job,
        "comes only for outages": pool.only_for,
        f"costs {number(pool.callout_cost)} a call-out": pool.callout_cost,
        f"travel {pool.travel}": pool.travel != NO_DELAY,
        f"drives from {pool.base} at {number(pool.speed_kmh)} km/h": pool.base,
        _DISPATCH.get(pool.dispatch, "by a rule of your own"): True,
        "leaves a job for a more urgent one": pool.preempt,
        f"costs {number(pool.cost)} a {'busy' if pool.size is None else 'rostered'} hour": pool.cost,
        f"overtime costs {number(pool.overtime_price)} an hour": pool.overtime_price and pool.hours and pool.overtime,
    }
    return "; ".join(text for text, applies in words.items() if applies)


def _shifts(hours: Iterable[tuple[float, float]]) -> str:
    days = defaultdict(list)
    for start, end in hours:
        times = "-".join("{:02}:{:02}".format(*divmod(round(time * 60) % 1440, 60)) for time in (start, end))
        days[times + (f" (lasting {spell(end - start)})" if end - start >= 24 else "")].append(DAYS[int(start // 24)])
    return " and ".join(f"{', '.join(names)} {times}" for times, names in days.items()) or "never on duty"
