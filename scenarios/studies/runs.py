"""What every study checks before it runs."""

from collections.abc import Sequence

from des_model.errors import InputError
from des_model.model.model import Model

MOST_RUNS = 500


def check_run_count(count: int) -> None:
    """Refuse a study of too many runs."""
    if count > MOST_RUNS:
        raise InputError(f"this study has {count:,} runs, past the limit of {MOST_RUNS}; ask for fewer values")


def shared_services(models: Sequence[Model], asked: str | None) -> list[str]:
    """Those that can lead a study: the one asked for, or all that every model has."""
    for model in models if asked is not None else ():
        model.service(asked or "")
    common = set.intersection(*({service.name for service in model.services} for model in models))
    if not common:
        raise InputError("these models have no service of the same name to compare; rename one to match")
    return [asked] if asked is not None else [s.name for s in models[0].services if s.name in common]
