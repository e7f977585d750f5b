"""The scenarios that ship with repairnet."""

from pathlib import Path


def bundled_files() -> dict[str, Path]:
    """The scenario files that ship, by name."""
    return {path.stem: path for path in sorted(Path(__file__).parent.glob("*.yaml"), key=lambda path: path.stem)}
