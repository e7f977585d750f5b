"""Holds a model's simulation against its solution, its plain Markov chain, its twin and its claims."""

from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

import pandas as pd

from analysis.estimates.intervals import TAIL, Estimate
from analysis.estimates.tables import as_json
from analysis.exact.figure import Figure
from analysis.exact.solution import Solution
from analysis.exact.solve import solve
from analysis.exact.twin import exponential_twin
from analysis.validation.claims import Finding, examine
from analysis.validation.markov import MarkovGap, PlainChain, markov_gap, plain_chain
from analysis.validation.pairs import OF_DOWN_TIME, Pair, pairs_of
from analysis.validation.trials import Trials, has_moved
from analysis.validation.verdicts import AGREES, DIFFERS, Row, judge_all
from des_model.errors import InputError
from des_model.model.chains import Chain
from des_model.model.distributions import Never
from des_model.model.model import Model
from des_model.notebook import as_html
from des_model.running.results import Results
from des_model.running.simulate import Progress, Settings
from des_model.version import JSON_FORMAT, VERSION

FALSE_ALARM = 0.005  # the chance that a correct model fails, over all its figures together
_TWIN_REFINING = 0.15  # the twin decides nothing, so its approximations get less of the work
_IN_A_NOTEBOOK = ["name", "service", "figure", "like", "value", "simulated_mean", "exact_value", "verdict"]
_NOT_SIMULATED = ("mttf_h", "ramd.d", "ramd.d_min")


def validate(
    model: Model | Results,
    solution: Solution | None = None,
    *,
    replications: int | None = None,
    seed: int = 1,
    engine: str = "auto",
    jobs: int | None = None,
    client: Any = None,
    progress: Progress | None = None,
    method: str = "plain",
) -> "Validation":
    """Simulate a model, or take `Results` already made, and test every figure against the exact `solution`.

    Without `replications`, the run is sized to the rarest figure within reach; `method="auto"` brings far rarer
    ones within it. Other options are those of `simulate`.
    """
    settings = Settings(model.seed if isinstance(model, Results) else seed, engine, jobs, client, progress, method)
    if not isinstance(model, Results):
        return run_validation(model, solution, replications, settings)
    if replications is not None:
        raise InputError("results bring their own replications; pass the model to choose another number")
    return run_validation(model.model, solution, model.replications, settings, model)


def run_validation(
    model: Model, solution: Solution | None, count: int | None, settings: Settings, given: Results | None = None
) -> "Validation":
    """As `validate`. `given` holds results already made."""
    settings = settings.for_model(model)
    solution = solution or solve(model)
    pairs = pairs_of(solution)
    plain = plain_chain(solution)
    twin = exponential_twin(model)
    twin_solution = solve(twin) if twin else None
    twin_pairs = []
    if twin_solution:
        twin_solution.methods.budget.refining = _TWIN_REFINING
        twin_pairs = [pair for pair in pairs_of(twin_solution) if not pair.of_chain and pair.exact.value is not None]
    trials = Trials(model, pairs + twin_pairs + plain.pairs, count, settings, given)
    rows, twin_rows, markov_rows = (judge_all(these, trials, FALSE_ALARM) for these in (pairs, twin_pairs, plain.pairs))
    gap = markov_gap(solution, plain, trials, trusted=all(row.verdict != DIFFERS for row in rows))
    studied = {id(None): (solution, trials)}
    findings = []
    for claim in model.claims:
        if claim.model is not None and id(claim.model) not in studied:
            studied[id(claim.model)] = solve(claim.model), Trials(claim.model, [], count, settings, None)
        its_solution, its_trials = studied[id(claim.model)]
        findings.append(examine(claim, its_solution, partial(_simulated, its_trials, claim.service)))
    return Validation(model, solution, twin_solution, trials, rows, twin_rows, findings, plain, markov_rows, gap)


def _simulated(trials: Trials, service: str, figure: str, decisive: bool) -> Estimate:
    """A long-run figure that is to decide a claim must first hold still under a longer warm-up."""
    pair = Pair(service, figure, Figure(None), 0.0, of_chain=isinstance(trials.model.service(service).logic, Chain))
    if figure in _NOT_SIMULATED or not trials.can_run(pair):
        return Estimate(None)
    estimate = trials.estimate(pair, TAIL)[0]
    if not (decisive and pair.long_run):
        return estimate
    longer = Trials(trials.model, [], trials.count, trials.settings, None)
    longer.warmup = trials.warmup
    return (
        estimate if longer.warm_longer() and not has_moved(estimate, longer.estimate(pair, TAIL)[0]) else Estimate(None)
    )


@dataclass(frozen=True, repr=False)
class Validation:
    """A simulation held against the Markov solution of the same model.

    `verdict` is "pass", "fail" or "undecided". The tables `figures`, `markov`, `twin` and `claims` have a row for each
    comparison, with times in hours. `to_json` is as the command line gives it.
    """

    model: Model
    solution: Solution
    twin_solution: Solution | None
    trials: Trials
    rows: list[Row]
    twin_rows: list[Row]
    findings: list[Finding]
    plain: PlainChain
    markov_rows: list[Row]
    markov_gap: MarkovGap | None

    @property
    def verdict(self) -> str:
        """One of "pass", "fail" or "undecided". A pass needs a deciding figure that was tested and agrees."""
        if any(row.verdict == DIFFERS for row in self.rows):
            return "fail"
        return "pass" if any(row.verdict == AGREES for row in self.deciding_rows) else "undecided"

    @property
    def deciding_rows(self) -> list[Row]:
        """Those that can earn a pass.

        A hand-written chain that agrees with itself says nothing of the modelled services beside it. And where things
        are repaired, a count of outages or a reliability may agree though every repair time is wrong.
        """
        services = [row for row in self.rows if not row.pair.of_crew]
        rows = [row for row in services if not row.pair.of_chain] or services
        return [row for row in rows if row.pair.figure.endswith(OF_DOWN_TIME) or not self._recovers(row.pair.subject)]

    @property
    def obstacles(self) -> list[str]:
        """Why some figures have no solved value."""
        return list(dict.fromkeys(row.pair.exact.reason for row in self.rows if row.pair.exact.reason))

    def _recovers(self, service: str) -> bool:
        logic = self.model.service(service).logic
        if isinstance(logic, Chain):
            return any(move.source in logic.down for move in logic.transitions)
        system = self.solution.methods.system
        members = (member for item in system.structure.reads(service) for member in system.items[item].members)
        return any(member.repair != Never() or member.maintenance for member in members)

    def __repr__(self) -> str:
        return f"<Validation of {self.model.name}: {self.verdict}; see .figures, .markov, .twin and .claims>"

    def _repr_html_(self) -> str:
        return as_html(self, *(table.filter(_IN_A_NOTEBOOK) for table in (self.figures, self.claims)))

    @property
    def figures(self) -> pd.DataFrame:
        """The model's simulation against its own solution."""
        return pd.json_normalize(as_json([_row_json(row) for row in self.rows]), sep="_")

    @property
    def markov(self) -> pd.DataFrame:
        """The model's simulation against the plain Markov chain that an analyst would write."""
        return pd.json_normalize(as_json([_row_json(row) for row in self.markov_rows]), sep="_")

    @property
    def twin(self) -> pd.DataFrame:
        """The model's simulation against the exact solution of its exponential twin."""
        return pd.json_normalize(as_json([_row_json(row) for row in self.twin_rows]), sep="_")

    @property
    def claims(self) -> pd.DataFrame:
        """A row for each claim."""
        return pd.json_normalize(as_json([_finding_json(finding) for finding in self.findings]), sep="_")

    @property
    def replications(self) -> int:
        """Those of the longest run."""
        return max((row.replications for row in self.rows), default=0)

    def to_json(self) -> dict[str, Any]:
        """What `repairnet validate --json` prints."""
        return as_json(
            {
                "format": JSON_FORMAT,
                "scenario": self.model.name,
                "version": VERSION,
                "seed": self.trials.settings.seed,
                "replications": self.replications,
                "verdict": self.verdict,
                "figures": [_row_json(row) for row in self.rows],
                "twin": [_row_json(row) for row in self.twin_rows],
                "markov": {
                    "replaced": [{"assumption": s.assumption, "replaced": s.replaced} for s in self.plain.steps],
                    "figures": [_row_json(row) for row in self.markov_rows],
                    "gap": self.markov_gap and self.markov_gap.to_json(),
                },
                "claims": [_finding_json(finding) for finding in self.findings],
            }
        )


def _row_json(row: Row) -> dict[str, Any]:
    pair = row.pair
    return {
        "kind": "crew" if pair.of_crew else "service",
        "name": pair.subject,
        "figure": pair.figure,
        "verdict": row.verdict,
        "simulated": row.simulated,
        "exact": pair.exact.to_json(),
        "standard_errors": row.errors,
        "off_by": row.off_by,
        "replications": row.replications,
        "replications_needed": row.needs,
        "note": row.note,
    }


def _finding_json(finding: Finding) -> dict[str, Any]:
    claim = finding.claim
    return {
        "verdict": finding.verdict,
        "service": claim.service,
        "variant": claim.variant,
        "figure": finding.figure,
        "like": claim.like,
        "value": finding.claimed,
        "tolerance": claim.tolerance,
        "exact": finding.exact.to_json(),
        "simulated": finding.simulated,
        "note": claim.note,
    } | (asdict(finding.match) if finding.match else {})
