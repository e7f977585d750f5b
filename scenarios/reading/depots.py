"""Lists of pools by distance: `nearest` is put in order for each unit, and a list that ignores distance is noted."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations

from des_model.errors import ModelError, some
from des_model.model.model import Model
from des_model.model.network import distances_km
from des_model.model.resources import Pool
from des_model.model.units import Group, Unit
from scenarios.reading.field_settings import Nearest

CrewList = Sequence[str | Nearest]


class Depots:
    """`written` holds each list that has a `nearest`, by the name of its unit, its group or its member."""

    def __init__(self, model: Model, written: Mapping[str, CrewList]) -> None:
        self.model = model
        self.written = written
        self.pools = {pool.name: pool for pool in model.crews}
        self.distances = {
            pool.base: distances_km(pool.base, model.nodes, model.links) for pool in model.crews if pool.base
        }

    def with_nearest_first(self) -> Model:
        """The model, with each such list in order."""
        if not self.written:
            return self.model
        units = [
            replace(unit, members=tuple(self._ordered(member, unit.name) for member in unit.members))
            if isinstance(unit, Group)
            else self._ordered(unit, unit.name)
            for unit in self.model.units
        ]
        return replace(self.model, units=tuple(units))

    def notes(self) -> Iterator[str]:
        """On a list that tries one depot before a nearer one with the same hours."""
        found = [
            (group.name, first, second)
            for group in self.model.groups
            for member in group.members
            if not self._written(member, group.name)
            for first, second in combinations(map(self.pools.__getitem__, member.crew), 2)
            if _are_like_depots(first, second) and self._hours(second, group.name) < self._hours(first, group.name)
        ]
        if found:
            name, first, second = found[0]
            yield (
                f"The depots are not in order of distance for {some(dict.fromkeys(row[0] for row in found), 3)}: "
                f"{name} calls {first.name} before the nearer {second.name}. To send the nearest, write "
                f"crew: [{{nearest: [{first.name}, {second.name}]}}]."
            )

    def _written(self, member: Unit, group: str) -> CrewList:
        return self.written.get(member.name) or self.written.get(group, ())

    def _ordered(self, member: Unit, group: str) -> Unit:
        crew: list[str] = []
        for item in self._written(member, group):
            if isinstance(item, str):
                crew.append(item)
                continue
            pools = [self.pools[name] for name in item.pools]
            if len({(pool.base, pool.speed_kmh, pool.travel.mean) for pool in pools}) == 1:
                fix = 'give each its own "base" or "travel", or list them plainly'
                problem = f"nothing tells which of {some(item.pools)} is nearest; {fix}"
                raise ModelError(problem, ("units", member.name if member.name in self.written else group, "crew"))
            crew += [pool.name for pool in sorted(pools, key=lambda pool: self._hours(pool, group))]
        return replace(member, crew=tuple(crew)) if crew else member

    def _hours(self, pool: Pool, group: str) -> float:
        """Mean travel plus the drive. It is rounded so that a tie keeps the written order."""
        drive = self.distances[pool.base].get(group, 0.0) / pool.speed_kmh if pool.base and pool.speed_kmh else 0.0
        hours = pool.travel.mean + drive
        return round(hours, 9) if math.isfinite(hours) else hours


def _are_like_depots(first: Pool, second: Pool) -> bool:
    return bool(first.base and second.base) and (first.hours, first.only_for) == (second.hours, second.only_for)
