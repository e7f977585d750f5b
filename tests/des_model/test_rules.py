"""Each rule on fixed laws, against a timeline worked out by hand, in both engines."""

import pytest


def test_a_warm_standby_ages_at_its_pace(play):
    # The spare has used 25 of its 100 h when it is called.
    run = play(
        "{horizon: 300 h, units: {u: {count: 2, standby: 0.25, failure: =100, repair: never}}, services: {s: u}}"
    )
    assert run.times("fails") == [100, 175]


def test_a_standby_that_fails_on_demand_passes_the_call_on(play):
    run = play("""
        horizon: 105 h
        units: {u: {count: 3, standby: cold, failure: =100, repair: =4, switch: {failure_probability: 1, delay: 1 h}}}
        services: {s: u}""")
    assert run.order("fails_on_demand") == ["u/2", "u/3"]
    assert (run.times("service_down"), run.times("service_up")) == ([100], [104])


def test_a_repaired_member_waits_for_a_standby_that_is_switching_in_unless_it_reverts(play):
    text = """
        horizon: 150 h
        units: {u: {count: 2, standby: cold, failure: =100, repair: =2, switch: {delay: 5 h, revert: %s}}}
        services: {s: u}"""
    assert play(text % "false").times("service_up") == [105]
    assert play(text % "true").times("service_up") == [102]


def test_a_battery_is_filled_only_by_a_spell_up(play):
    # The shock comes at the very instant of the repair, so the battery goes on from 10 h and is flat at 16 h.
    run = play("""
        horizon: 20 h
        units: {u: {failure: =10, repair: =4, holdup: 6 h}}
        shocks: {k: {occurs: =14, hits: u}}
        services: {s: u}""")
    assert (run.times("service_down"), run.times("service_up")) == ([16], [18])


def test_a_repair_that_ends_as_the_battery_does_is_no_outage(play):
    run = play("{horizon: 100 h, units: {u: {failure: =10, repair: =4, holdup: 4 h}}, services: {s: u}}")
    assert len(run.times("fails")) == 7
    assert run.times("service_down") == []


def test_jobs_go_by_priority_then_time_then_file_order(play):
    run = play("""
        horizon: 58 h
        crews: {c: {size: 1}}
        types: {t: {repair: =4, crew: c}}
        units:
          first: {type: t, failure: =30}
          late: {type: t, failure: =33, priority: 2}
          none: {type: t, failure: =31}
          early: {type: t, failure: =32, priority: 2}
          twin: {type: t, failure: =33, priority: 2}
          urgent: {type: t, failure: =34, priority: 1}
        services: {s: first}""")
    assert run.order("job_taken") == ["first", "urgent", "early", "late", "twin", "none"]


def test_a_preempted_repair_resumes_after_new_travel(play):
    # The spur has had 4 of its 10 h when the crew leaves at 26 h. The crew is back with it at 26 + 2 + 3 + 2.
    run = play("""
        horizon: 45 h
        crews: {c: {size: 1, travel: 2 h, preempt: true}}
        units:
          spur: {failure: =20, repair: =10, crew: c, priority: 2}
          trunk: {failure: =26, repair: =3, crew: c, priority: 1}
        services: {s: spur}""")
    assert run.times("repaired") == [31, 39]
    assert run.summary.crews.loc["c", ["jobs", "wait_h", "busy_h"]].tolist() == [2, 0, 19]


def test_a_repair_takes_a_crew_on_its_way_to_maintenance_but_not_one_at_work(play):
    text = """
        horizon: 22 h
        crews: {c: {size: 1, travel: 2 h, preempt: true}}
        units:
          kept: {failure: never, repair: never, crew: c, maintenance: {every: 99 h, first: 10 h, duration: 3 h}}
          broken: {failure: =%d, repair: =1, crew: c}
        services: {s: kept}"""
    assert (play(text % 11).times("repaired"), play(text % 11).times("maintained")) == ([14], [19])
    assert (play(text % 13).times("repaired"), play(text % 13).times("maintained")) == ([18], [15])


def test_an_overnight_shift_runs_into_the_next_week(play):
    run = play("""
        horizon: 200 h
        crews: {c: {size: 1, hours: Sun 22:00-06:00, cost: 10 /h, overtime_cost: 100 /h}}
        units: {u: {failure: =100, repair: =11, crew: c}}
        services: {s: u}""")
    assert (run.times("job_taken"), run.times("repaired")) == ([166], [177])
    assert run.summary.crews.loc["c", "overtime_h"] == 3
    assert run.summary.cost.loc["total", "mean"] == 10 * (6 + 8) + 100 * 3
    assert run.summary.crew_week()["c"][[165, 166, 0, 8, 9]].tolist() == [0, 1, 0.5, 0.5, 0]


def test_without_overtime_a_crew_is_not_busy_while_it_rests(play):
    run = play("""
        horizon: 40 h
        crews: {c: {size: 1, hours: Mon-Fri 08:00-17:00, overtime: false}}
        units: {u: {failure: =15, repair: =4, crew: c}}
        services: {s: u}""")
    assert run.times("repaired") == [34]
    assert run.summary.crews.loc["c", ["busy_h", "overtime_h"]].tolist() == [4, 0]


def test_an_unlimited_pool_is_paid_for_busy_hours(play):
    run = play("""
        horizon: 20 h
        crews: {c: {size: unlimited, travel: 1 h, cost: 10 /h}}
        units: {u: {count: 3, failure: =10, repair: =4, crew: c, down_cost: 2 /h, repair_cost: 7}}
        services: {s: {series: [u], down_cost: 1000 /h}}""")
    costs = {kind: cost for kind, cost in run.summary.cost["mean"].items() if cost}
    assert costs == {"total": 5201, "crews": 150, "services_down": 5000, "repairs": 21, "units_down": 30}
    assert run.summary.to_json()["crews"]["c"]["utilisation"]["mean"] is None


def test_parts_are_ordered_on_demand_and_go_first_come_first_served(play):
    run = play("""
        horizon: 42 h
        spares: {cards: {stock: 1, lead_time: 10 h}}
        types: {t: {repair: =1, spare: cards}}
        units: {c: {type: t, failure: =24}, b: {type: t, failure: =23}, a: {type: t, failure: =22}}
        services: {s: a}""")
    assert list(zip(run.order("takes_part"), run.times("takes_part"), strict=True)) == [("a", 22), ("b", 32), ("c", 33)]
    assert run.summary.spares.loc["cards", "stockout_share"] == pytest.approx(2 / 3)


def test_a_shock_hits_only_what_is_healthy(play):
    run = play("""
        horizon: 25 h
        units: {slow: {failure: never, repair: =15}, quick: {failure: never, repair: =1}}
        shocks: {k: {occurs: =10, hits: ["*"]}}
        services: {s: slow}""")
    assert run.order("fails_by_shock") == ["slow", "quick", "quick"]


def test_a_call_finds_a_failure_that_hid_on_standby(play):
    text = """
        horizon: 60 h
        units:
          u: {inspection: 50 h, hidden: %s, repair: =1, members: {main: {failure: =40}, spare: {failure: =35}}}
        services: {s: u}"""
    assert play(text % "standby").times("repaired") == [41, 41]
    assert play(text % "always").times("repaired") == [51, 51]


def test_maintenance_waits_while_another_member_is_failed(play):
    run = play("""
        horizon: 49 h
        units:
          u:
            members:
              a: {failure: never, repair: never, maintenance: {every: 100 h, first: 30 h, duration: 2 h}}
              b: {failure: =28, repair: =5}
        services: {s: u}""")
    assert (run.times("maintenance_due"), run.times("maintained")) == ([30], [35])
    assert run.times("service_down") == []


def test_maintenance_is_dropped_if_the_unit_fails_on_the_crews_way(play):
    run = play("""
        horizon: 30 h
        crews: {c: {size: 1, travel: 5 h}}
        units: {u: {failure: =22, repair: =1, crew: c, maintenance: {every: 20 h, duration: 2 h}}}
        services: {s: u}""")
    assert (run.times("job_called_off"), run.times("repaired"), run.times("maintained")) == ([22], [28], [])


def test_an_outage_from_the_warm_up_adds_down_time_but_is_not_counted(play):
    run = play("{warmup: 12 h, horizon: 15 h, units: {u: {failure: =10, repair: =5}}, services: {s: u}}")
    assert run.summary.services.loc["s", ["downtime_h", "outages", "reliability"]].tolist() == [3 + 2, 1, 0]


def test_down_time_is_shared_among_those_that_keep_the_service_down(play):
    # Down 12-20 h. From 14 to 16 h, c is down as well. The spur is down throughout, but nothing rests on it.
    run = play("""
        horizon: 21 h
        units:
          a: {failure: =10, repair: =10}
          b: {failure: =12, repair: =10}
          c: {failure: =14, repair: =2}
          spur: {failure: =1, repair: never}
          sound: {failure: never, repair: never}
        services: {s: {series: [{parallel: [a, b]}, c, {parallel: [spur, sound]}]}}""")
    causes = run.summary.causes("s")
    assert causes["downtime_h"].to_dict() == pytest.approx({"a": 3 + 2 / 3, "b": 3 + 2 / 3, "c": 2 / 3})
    assert causes["outages_started"].to_dict() == {"a": 0, "b": 1, "c": 0}


def test_an_outage_over_the_turn_of_a_year_is_split(play):
    run = play(
        "{horizon: 2 y, units: {u: {failure: =8750, repair: =30}}, services: {s: {series: [u], target: 99.8 %}}}"
    )
    assert run.summary.by_year("s")[["downtime_h", "outages"]].to_numpy().tolist() == [[10, 1], [20, 0]]
    assert run.summary.services.loc["s", ["target_met", "target_met_yearly"]].tolist() == [1, 0.5]
    assert run.summary.percentiles("s")["max"].tolist() == [20, 30]
