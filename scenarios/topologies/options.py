"""What a user can say about a topology file."""

from typing import NamedTuple


class TopologyOptions(NamedTuple):
    """Each is a key under `network`, and an option of `repairnet new`. All but `encoding` are for link tables."""

    nodes_file: str | None = None
    encoding: str | None = None
    end_columns: tuple[str, ...] | None = None
    length_column: str | None = None
    length_unit: str | None = None
    both_ways: bool | None = None

    @property
    def for_link_tables(self) -> list[str]:
        """The names of those that are given, of the ones that only a link table can use."""
        return [name for name in ("end_columns", "length_column", "both_ways") if getattr(self, name) is not None]


def spelled(key: str) -> str:
    """An option as `repairnet new` and a scenario each have it."""
    return f"--{key.replace('_', '-')} (in a scenario, network.{key})"
