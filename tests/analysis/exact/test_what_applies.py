"""The solver answers where a method holds, and declines by name where none does."""

import json
import math
from dataclasses import dataclass, fields, replace

import pytest

from analysis import summarize
from analysis.exact import budget
from analysis.exact.solve import solve
from analysis.exact.structure import settings
from analysis.exact.twin import exponential_twin
from des_model import Unit, simulate
from des_model.errors import InputError
from des_model.model.distributions import Empirical, Exponential, Fixed, Lognormal, MusaOkumoto, Weibull
from des_model.model.resources import Pool, Shock, Store
from des_model.model.services import AtLeast, Service, parallel, series
from des_model.model.units import Group, Maintenance, Switch
from tests.analysis.exact.models import grid, model, near, unit
from tests.support.model_fields import MODEL_CLASSES

WORN = Weibull.with_mean(2, 100)
B = unit("b", crew="c")
DAYS = ((8, 17), (32, 41))
APPROXIMATED = {
    "restoration": ([unit("a", WORN, restoration=0.5), B], {}),
    "Weibull": ([unit("a", WORN), B], {"freeze_while_down": "s"}),
    "lognormal": ([unit("a", 100, Lognormal(10, 5), crew="c"), B], {}),
    "holdup": ([unit("a", holdup=2, crew="c"), B], {}),
    "travel": ([unit("a", crew="c"), B], {"crews": [Pool("c", 1, Fixed(2))]}),
    "switch delay": ([Group.of(unit("a"), 2, switch=Switch(Fixed(1))), B], {}),
    "lead time": ([unit("a", spare="p"), B], {"spares": [Store("p", 1, Fixed(9))]}),
    "shock": ([unit("a"), B], {"shocks": [Shock("dig", WORN, ["a"])]}),
    "maintenance": ([unit("a", maintenance=Maintenance(50, Fixed(1))), B], {}),
    "shifts": ([unit("a", 100, Lognormal(10, 9), crew="c"), B], {"crews": [Pool("c", 1, hours=DAYS)]}),
}
EXACT = {
    "inspection": ([unit("a", inspection=24), B], {}),
    "shifts": ([unit("a"), B], {"crews": [Pool("c", None, hours=DAYS)]}),
    "maintenance": ([unit("a", maintenance=Maintenance(50, Exponential(1))), B], {}),
    "a battery on a group": ([replace(Group.of(unit("a", standby=0), 2), holdup=4), B], {}),
}
TRAPS = {
    "set values": ([unit("a", Fixed(90), Fixed(10)), unit("b", Empirical((40, 90)), Fixed(10))], {}),
    "never settles": ([unit("a", MusaOkumoto(0.01, 0.5)), B], {}),
    "may take no time": ([unit("a", 100, Empirical((0, 5)), crew="c"), B], {}),
    "near the holdup": ([unit("a", 100, Fixed(4), holdup=4, crew="c"), B], {}),
    "end of a shift": ([unit("a", 100, Fixed(9), crew="c"), B], {"crews": [Pool("c", 1, hours=DAYS, overtime=False)]}),
    "not as new": ([Group.of(unit("a", WORN, standby=0, restoration=0.5), 2), B], {}),
}


def pair(units, more):
    return model(units, parallel("a", "b"), **{"crews": [Pool("c", 1)], **more})


@pytest.mark.parametrize(("kind", "name"), [("approximate", n) for n in APPROXIMATED] + [("exact", n) for n in EXACT])
def test_the_long_run_says_its_kind_and_holds_a_long_simulation(kind, name):
    scenario = pair(*(EXACT if kind == "exact" else APPROXIMATED)[name])
    solution = solve(scenario)
    summary = summarize(simulate(replace(scenario, warmup=8400, horizon=84_000), 1000, engine="compiled", jobs=1))
    for key in ("unavailability", "outages_per_year"):
        figure, simulated = solution.figure("s", f"steady.{key}"), summary.estimates["s"][key]
        assert figure.to_json()["kind"] == kind
        assert figure.high < 1.06 * figure.low
        assert figure.low - 4 * simulated.se < simulated.mean < figure.high + 4 * simulated.se


@pytest.mark.parametrize("words", TRAPS)
def test_what_breaks_every_method_is_declined_by_name(words):
    solution = solve(pair(*TRAPS[words]))
    figure = solution.figure("s", "steady.unavailability")
    assert figure.value is None and words in figure.reason and "repairnet run" in figure.reason
    json.dumps(solution.to_json(), allow_nan=False)


@pytest.mark.parametrize("part", MODEL_CLASSES, ids=lambda part: part.__name__)
def test_every_field_of_the_model_is_classified(part):
    listed = [table.get(part.__name__, "") for table in (settings.MODELLED, settings.WITHOUT_EFFECT, settings.DECLINED)]
    assert sorted(" ".join(listed).split()) == sorted(field.name for field in fields(part))


def test_a_setting_or_a_distribution_that_the_solver_does_not_know_is_declined():
    @dataclass(frozen=True)
    class Newer(Unit):
        sharing: float = 0.0

    class Slower(Exponential):
        pass

    def down(member):
        return solve(model([member], "a")).figure("s", "steady.unavailability")

    assert down(Newer("a", Exponential(90), Exponential(10))).value == near(0.1)
    assert 'the setting "sharing" of Unit' in down(Newer("a", Exponential(90), Exponential(10), sharing=2)).reason
    assert "the distribution Slower" in down(unit("a", Slower(90))).reason


def test_a_feature_elsewhere_does_not_block_a_service():
    units = [unit("a", 90, 10), unit("b", WORN, inspection=24)]
    solution = solve(model(units, "a", shocks=[Shock("dig", Exponential(90), ["a", "b"])]))
    assert solution.figure("s", "steady.unavailability").value == near(10 / 55)


def test_impact_dispatch_couples_the_units_of_other_services():
    units = [unit(name, 20, 10, crew="c") for name in "abc"] + [unit("far", WORN)]
    services = [Service("s", "a"), Service("t", series("b", "far"))]
    for dispatch, solved in (("fifo", True), ("impact", False)):
        scenario = replace(model(units, "a", crews=[Pool("c", 1, dispatch=dispatch)]), services=services)
        assert solve(scenario).figure("s", "steady.unavailability").exact == solved


def test_a_lone_unit_needs_only_its_means_travel_included():
    scenario = model([unit("a", WORN, Lognormal(20, 9), crew="c")], "a", crews=[Pool("c", 1, Fixed(5))])
    solution = solve(scenario)
    assert solution.figure("s", "steady.unavailability").value == near(0.2)
    assert solution.crew_figure("c", "steady.utilisation").value == near(0.2)
    assert solution.figure("s", "mttf_h").value == near(100)
    assert solution.figure("s", "horizon.unavailability").kind == "approximate"


def test_hot_members_of_any_law_are_independent():
    solution = solve(model([Group.of(unit("g", WORN, Fixed(25)), 3, need=2)], "g"))
    assert solution.figure("s", "steady.unavailability").value == near(0.2**3 + 3 * 0.2**2 * 0.8)


def test_a_battery_hides_short_repairs():
    solution = solve(model([unit("a", 1000, 6, holdup=8)], "a"))
    assert solution.figure("s", "steady.unavailability").value == near(6 * math.exp(-8 / 6) / 1006)
    assert solution.figure("s", "steady.mttr_h").value == near(6)


def test_a_repair_of_no_length_is_no_outage():
    solution = solve(model([unit("a", 95, Empirical((0, 10)))], "a"))
    assert solution.figure("s", "steady.outages_per_year").value == near(87.6 / 2)
    assert solution.figure("s", "mttf_h").value is None


def test_reliability_with_repair_does_not_combine_in_parallel():
    assert solve(model([unit("a"), unit("b")], parallel("a", "b"))).figure("s", "mttf_h").value == near(650)


def test_a_pool_with_nobody_in_it_leaves_its_units_down():
    solution = solve(model([unit("a", crew="c")], "a", crews=[Pool("c", 0)]))
    assert solution.figure("s", "steady.unavailability").value == 1
    assert solution.figure("s", "horizon.unavailability").value == near(math.exp(-1))
    assert solution.crew_figure("c", "steady.utilisation").value is None


def test_a_large_overloaded_pool_keeps_its_product_form():
    units = [unit(f"u{n}", 100, 10, crew="c") for n in range(1500)]
    solution = solve(model(units, "u7", crews=[Pool("c", 3)]))
    assert solution.figure("s", "steady.availability").value == near(30 / 1500)  # failures match 0.3 repairs an hour


def test_connect_on_a_grid():
    assert solve(grid(6)).figure("s", "steady.availability").value == pytest.approx(0.975644995, abs=5e-10)


def test_models_past_every_limit_are_declined_with_advice():
    units = [unit(f"u{n}", 100 + n, 5 + n, crew="c") for n in range(40)]
    crowded = model(units, AtLeast(30, [u.name for u in units]), crews=[Pool("c", 2)])
    for solution in (solve(crowded, max_states=500), solve(grid(25))):
        figure = solution.figure("s", "steady.unavailability")
        assert figure.value is None and "repairnet run" in figure.reason


def test_no_figure_is_begun_once_the_work_is_spent(monkeypatch):
    monkeypatch.setattr(budget, "TOTAL_STEPS", 1_000)
    units = [unit(f"u{n}") for n in range(50)]
    scenario = replace(model(units, "u0"), services=[Service(f"s{n}", u.name) for n, u in enumerate(units)])
    found = solve(scenario).services.xs("steady.unavailability", level="figure")
    assert found["value"].iloc[0] == near(1 / 11) and "--service" in found["reason"].iloc[-1]


def test_bad_requests_name_the_fix():
    scenario = model([unit("pump")], "pump")
    with pytest.raises(InputError, match='did you mean "mttf_h"'):
        solve(scenario).figure("s", "mttf")
    with pytest.raises(InputError, match="no service"):
        solve(scenario, services=["nothing"])
    with pytest.raises(InputError, match="state limit"):
        solve(scenario, max_states=0)


def test_the_exponential_twin_keeps_the_means():
    group = Group.of(unit("g", WORN, Fixed(4), crew="c"), 2, switch=Switch(Fixed(1)))
    scenario = model([group, unit("a", holdup=2)], "g", crews=[Pool("c", 1, Fixed(3))])
    twin = exponential_twin(scenario)
    member = twin.members[0]
    found = (member.failure, member.repair, twin.units[0].switch.delay, twin.crews[0].travel)
    assert found == tuple(map(Exponential, (WORN.mean, 4, 1, 3)))
    assert solve(twin).figure("s", "horizon.reliability").exact
    assert exponential_twin(twin) is None
