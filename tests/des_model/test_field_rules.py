"""The rules of the field on fixed times, against timelines worked out by hand, in both engines."""

import pytest

DAY = "size: 1, hours: Mon-Fri 08:00-17:00"
ROAD = """
network:
  nodes: {A: {}, B: {equipment: {u: {type: card}}}, C: {equipment: {u: {type: card}}}}
  link: {failure: never, repair: 1 h, length: 100 km}
  links: {AB: {ends: [A, B]}, BC: {ends: [B, C]}}
services: {s: {connect: [A, C]}}
"""


def stages(run, service="s"):
    return {stage: hours for stage, hours in run.summary.stages(service).round(6).items() if hours}


def test_detection_follows_a_staggered_inspection_and_a_standby_is_called_at_once(play):
    run = play("""
        horizon: 60 h
        units:
          g: {count: 2, standby: cold, failure: =30, repair: =1, detection: 2 h, hidden: always,
              inspection: {every: 20 h, first: 15 h}}
        services: {s: g}""")
    assert (run.times("enters_service"), run.times("failure_found"), run.times("failure_detected")) == (
        [30],
        [35],
        [37],
    )


def test_seasons_multiply_the_pace_of_a_standby_and_of_a_shock(play):
    # The standby has aged 730 h by the end of January, rests in February, and ages at 0.5 from 1,460 h.
    run = play("""
        horizon: 2000 h
        units:
          g: {members: {a: {failure: never}, b: {failure: =800, seasons: {Jan: 2, Feb: 0}}}, standby: 0.5,
              repair: never}
          x: {failure: never, repair: =1}
        shocks: {k: {occurs: =1000, hits: x, seasons: {Jan: 0, Feb: 4}}}
        services: {s: g}""")
    assert run.times("fails") == [1600]
    assert run.times("shock_strikes") == [980, 1230, 1540]


def test_a_unit_ages_while_what_it_requires_is_down_and_that_is_the_cause(play):
    run = play("""
        horizon: 60 h
        units: {mains: {failure: =10, repair: =30}, u: {failure: =50, repair: =1, requires: mains}}
        services: {s: u}""")
    assert run.times("fails", "u") == [50]
    assert run.summary.causes("s")["downtime_h"].to_dict() == {"mains": 39.5, "u": 0.5}


def test_batteries_in_a_row_add_up(play):
    run = play("""
        horizon: 30 h
        units:
          ups: {failure: never, repair: 1 h, requires: plant, holdup: 1 h}
          plant: {failure: never, repair: 1 h, requires: mains, holdup: 4 h}
          mains: {failure: =10, repair: =8}
        services: {s: ups}""")
    assert (run.times("battery_flat"), run.times("service_down"), run.times("service_up")) == ([14, 15], [15], [18])
    assert list(run.summary.causes("s").index) == ["mains"]


def test_a_crew_drives_on_to_its_next_job_and_home_from_there(play):
    run = play(f"""
horizon: 22 h
crews: {{van: {{size: 1, base: A, speed: 50 km/h, travel: 1 h, next_job: direct}}}}
types: {{card: {{failure: =10, repair: =1, crew: van}}}}{ROAD}""")
    assert (run.times("work_starts"), run.times("crew_back")) == ([13, 16], [21])


def test_a_crew_that_ends_a_job_off_duty_goes_home(play):
    run = play(f"""
horizon: 62 h
crews: {{van: {{{DAY}, base: A, speed: 50 km/h, next_job: direct}}}}
types: {{card: {{failure: =30, repair: =8, crew: van}}}}{ROAD}""")
    assert run.times("work_starts") == [34, 60]


def test_a_shift_that_spans_the_turn_of_the_week_hands_over_only_at_its_end(play):
    run = play("""
        horizon: 200 h
        crews: {c: {size: 1, hours: Mon-Sun 22:00-06:00, overtime: handover, travel: 1 h, callout_cost: 10}}
        units: {u: {failure: =166, repair: =9, crew: c}}
        services: {s: u}""")
    assert (run.times("job_handed_over"), run.times("repaired")) == ([174], [193])
    assert stages(run) == {"crew": 16, "travel": 2, "repair": 9}
    assert run.summary.cost.loc["callouts", "mean"] == 20


def test_a_call_out_comes_while_a_battery_drains_but_not_for_a_switch_over_or_a_visit(play):
    run = play("""
        horizon: 30 h
        crews: {night: {size: 1, only_for: outages}}
        units:
          pair: {count: 2, standby: cold, failure: =20, repair: =1, switch: {delay: 1 h}, crew: night}
          mains: {failure: =25, repair: =1, holdup: 4 h, crew: night, maintenance: {every: 5 h, duration: 1 h}}
        services: {s: {series: [pair, mains]}}""")
    assert (run.times("job_taken"), run.order("job_taken")) == ([25], ["mains"])


def test_safe_work_waits_for_a_hidden_failure_and_is_refused_on_arrival(play):
    run = play("""
        horizon: 40 h
        crews: {c: {size: 1, travel: 3 h}}
        units:
          a: {failure: never, repair: 1 h, crew: c, maintenance: {every: 100 h, first: 20 h, duration: 2 h, safe: true}}
          b: {failure: =22, repair: =1, inspection: 30 h}
        services: {s: {parallel: [a, b]}}""")
    assert (run.times("job_called_off"), run.times("work_starts"), run.times("service_down")) == ([23], [34], [])


def test_a_fault_during_the_other_sides_maintenance_is_not_planned(play):
    run = play("""
        horizon: 40 h
        units:
          a: {failure: never, repair: 1 h, maintenance: {every: 100 h, first: 20 h, duration: 10 h}}
          b: {failure: =22, repair: =3}
        services: {s: {parallel: [a, b], sla: {exclude: planned}}, alone: {series: [a, b], sla: {exclude: planned}}}""")
    assert (stages(run), stages(run, "alone")) == ({"repair": 3}, {"planned": 10})
    assert run.summary.agreements["unavailability"].tolist() == pytest.approx([3 / 40, 0])


def test_a_switch_over_is_planned_only_if_a_visit_starts_it(play):
    run = play("""
        horizon: 40 h
        units:
          g:
            standby: cold
            repair: =5
            switch: {delay: 1 h, revert: true}
            members: {a: {failure: =20, maintenance: {every: 100 h, first: 10 h, duration: 4 h}}, b: {failure: never}}
        services: {s: g}""")
    assert stages(run) == {"switching": 1, "planned": 1}


def test_work_that_a_battery_covers_does_not_make_a_fault_planned(play):
    run = play("""
        horizon: 40 h
        units:
          a: {failure: never, repair: 1 h, holdup: 4 h, maintenance: {every: 100 h, first: 21 h, duration: 3 h}}
          b: {failure: =22, repair: =1}
        services: {s: {series: [a, b]}}""")
    assert stages(run) == {"repair": 1}


def test_a_job_that_rests_between_shifts_waits_for_its_crew(play):
    run = play(f"""
        horizon: 40 h
        crews: {{c: {{{DAY}, overtime: false}}}}
        units: {{u: {{failure: =15, repair: =5, crew: c}}}}
        services: {{s: u}}""")
    assert stages(run) == {"crew": 15, "repair": 5}


@pytest.mark.parametrize(("pools", "fault"), [("crew: c", "failure: never"), ("crew: null", "failure: =1")])
def test_work_that_is_held_back_for_ever_gets_a_warning(play, pools, fault):
    run = play(f"""
        horizon: 1 y
        crews: {{c: {{{DAY}}}}}
        units:
          a: {{failure: never, repair: 1 h, {pools},
              maintenance: {{every: 30 d, duration: 2 h, safe: true, hours: Sun 01:00-05:00}}}}
          b: {{{fault}, repair: never}}
        services: {{s: {{parallel: [a, b]}}}}""")
    assert run.times("maintained") == []
    assert any("maintenance of a" in warning and "for ever" in warning for warning in run.summary.warnings)


def test_work_that_is_felt_only_because_a_fault_drained_the_battery_is_not_planned(play):
    run = play("""
        horizon: 150 h
        units:
          ac: {failure: =90, repair: =20}
          dc: {failure: never, repair: 1 h, requires: ac, holdup: 4 h, maintenance: {every: 100 h, duration: 3 h}}
        services: {s: dc}""")
    assert stages(run) == {"repair": 16}


def test_a_visits_switch_over_stays_planned_when_an_idle_standby_fails(play):
    run = play("""
        horizon: 150 h
        units:
          g:
            switch: {delay: 2 h}
            repair: =20
            members:
              a: {failure: never, maintenance: {every: 100 h, duration: 5 h}}
              b: {failure: never}
              c: {failure: =100.5}
        services: {s: g}""")
    assert stages(run) == {"planned": 2}


def test_equipment_that_is_required_through_a_service_counts_only_behind_the_battery(play):
    run = play("""
        horizon: 150 h
        network:
          equipment: {ac: {failure: =100, repair: =3}}
          nodes: {A: {equipment: {dc: {failure: never, repair: 1 h, requires: feed, holdup: 4 h}}}, B: {}}
          links: {AB: {ends: [A, B], failure: never, repair: 1 h}}
        services: {s: A, feed: A/ac}""")
    assert (stages(run), stages(run, "feed")) == ({}, {"repair": 3})


def test_a_day_crew_leaves_night_work_to_the_night_crew(play):
    run = play("""
        horizon: 1 w
        crews:
          day: {size: 1, hours: Mon-Fri 07:00-16:00, travel: 1 h}
          night: {size: 1, hours: Tue 02:00-05:00}
        units:
          a:
            failure: never
            repair: =1
            crew: [day, night]
            maintenance: {every: 1 y, first: 1 h, duration: 1 h, hours: Mon-Fri 01:00-05:00}
        services: {s: a}
    """)
    assert (run.times("job_taken"), run.times("job_called_off"), run.times("maintained")) == ([26], [], [27])
