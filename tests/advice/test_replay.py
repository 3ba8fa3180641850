"""The replay, held against plain code that shares nothing with it."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dispatchbook as db
from dispatchbook.advice import SYNTHETIC_DEPOT, Rule, synthetic_orders
from dispatchbook.advice.backtest import backtest
from dispatchbook.advice.depot import LogDepot
from dispatchbook.advice.hours import MINUTE, Hours
from dispatchbook.advice.orders import LogRows
from dispatchbook.advice.sampling import sample_orders
from dispatchbook.advice.tuning import tune_rules, tuner_for

DEPOT = LogDepot(dispatch_cost=10, delay_cost=1, travel_cost=2, speed=60)

rules = st.builds(
    Rule, st.integers(1, 30), st.integers(0, 600), st.sampled_from([0, 30, 90, 400, math.inf])
)
gaps = st.lists(st.sampled_from([0, 0, 0.5, 1, 7, 45, 700]), min_size=2, max_size=40)


def make_orders(minutes, places=None):
    times = np.rint(np.array(minutes) * MINUTE).astype(np.int64)
    places = np.tile([3.0, 4.0], (len(times), 1)) if places is None else np.array(places, float)
    return LogRows(times, times.astype("M8[ms]"), places, np.arange(len(times)))


def replay(rows, depot, hours, rule):
    return backtest(replace(depot, calendar=hours), depot.orders(rows), rule)


def follow(minutes, rule, hours="00:00-24:00", depot=DEPOT):
    run = replay(make_orders(minutes), depot, Hours.parse(hours), rule)
    return run.log.size.tolist(), run.log.departed.tolist()


def test_one_batch_costed_by_hand():
    orders = make_orders([0, 2], [[0, 4], [3, 0]])
    run = replay(orders, DEPOT, Hours(), Rule(2, 60))
    # The nearer customer is first: legs of 3, 5 and 4 minutes.
    assert run.lead_times.tolist() == [2 + 8, 3]
    assert sum(part.sum() for part in run.cost_parts.values()) == 10 + 13 + 2 * 12


def test_an_order_on_the_stroke_boards():
    assert follow([0, 0, 5, 5.1, 60], Rule(9, 5)) == ([3, 1, 1], [5, 10.1, 60])


def test_equal_times_do_not_overfill_a_van():
    assert follow([1] * 5 + [30], Rule(2, 10)) == ([2, 2, 1, 1], [1, 1, 11, 30])


def test_closing_clears_the_counter_and_late_orders_leave_at_once():
    sizes, left = follow([590, 595, 601, 602, 1440 + 490, 1440 + 500], Rule(9, 240), "08:00-10:00")
    assert (sizes, left) == ([2, 1, 1, 2], [600, 601, 602, 1440 + 500])


def test_with_no_wait_the_orders_of_one_moment_still_share_a_van():
    assert follow([0, 0, 0, 1, 1], Rule(9, 0)) == ([3, 2], [0, 1])


def test_orders_wait_through_a_break_and_a_closed_day_and_their_delay_starts_at_opening():
    depot, friday, monday = replace(DEPOT, while_shut="wait"), 1440, 4 * 1440
    orders = make_orders(friday + np.array([715, 730, 740, 1100, 2000, 3 * 1440 + 600]))
    run = replay(orders, depot, Hours.parse("Mon-Fri 9-12, 13-17"), Rule(2, 30))
    assert run.log.departed.tolist() == [friday + 720, friday + 780, monday + 540, monday + 600]
    assert run.lead_times.tolist() == [10, 5, 5, 5, 5, 5]


def test_a_late_van_takes_the_orders_that_came_meanwhile():
    one_van = replace(DEPOT, capacity=3, vans=1, prep_time=2)  # a trip takes 10 minutes
    assert follow([0, 1, 2, 3, 4, 40], Rule(1, 0), depot=one_van) == ([1, 3, 1, 1], [2, 12, 22, 42])


@pytest.mark.parametrize("days", [1, 20])
def test_a_sample_keeps_whole_days_and_no_order_waits_across_a_gap(days):
    rng = np.random.default_rng(0)
    minutes = np.sort(1440 * rng.integers(days, size=2000) + rng.uniform(480, 1200, 2000))
    depot = replace(DEPOT, calendar=Hours(480, 1200))
    sample = sample_orders(depot, make_orders(minutes), 500, seed=0)
    assert 400 < len(sample) < 600
    skips = np.flatnonzero(np.diff(sample.log.rows) > 1)
    left = backtest(depot, sample, Rule(200, 240)).departed
    assert len(skips) and np.all(left[skips] < sample.times[skips + 1] - 60)
    whole = np.isin(minutes // 1440, sample.times // 1440).sum() == len(sample)
    assert whole == (days > 1)


def test_a_limited_fleet_is_tuned_on_the_whole_of_a_busy_day(monkeypatch):
    monkeypatch.setattr("dispatchbook.advice.tuning._WORK", 1)  # as if the batches were huge
    rows = make_orders(np.linspace(480, 1200, 1500))
    tuned = [tune_rules(replace(DEPOT, vans=vans), rows, seed=0) for vans in (None, 3)]
    assert [len(each.tuner.orders) for each in tuned] == [750, 1500]


@settings(max_examples=150, deadline=None, derandomize=True)
@given(
    gaps,
    st.sampled_from(["0-24", "6-22", "18-3", "Mon-Thu 0-24", "1-2, 2-9; Fri 22-1"]),
    st.sampled_from(["wait", "send"]),
    st.sampled_from([-60, 0, 60]),
)
def test_no_order_leaves_early_whatever_the_hours_and_the_clocks_do(gaps, text, while_shut, shift):
    orders, hours = make_orders(np.cumsum(gaps)), Hours.parse(text)
    summer = orders.times >= orders.times[len(orders) // 2]  # one instant has one clock time
    orders.clock[summer] += np.timedelta64(shift, "m")
    depot = replace(DEPOT, while_shut=while_shut)
    run = replay(orders, depot, hours, Rule(3, 30))
    held = run.departed - run.orders.times
    to_open = np.maximum(hours.sessions(orders.clock)[1], 0) / MINUTE * (while_shut == "wait")
    assert np.all(held >= 0) and np.all(held <= to_open + 30 + abs(shift) + 1e-4)
    # A clock that steps back across closing time opens the depot again.
    reopened = ~summer & ~hours.shut(orders.clock + np.timedelta64(min(shift, 0), "m"))
    assert np.all((held >= to_open - abs(shift) - 1e-4) | reopened)


def test_a_rule_is_a_policy_that_the_simulator_takes():
    model = db.load_city("austin")
    costs = [db.simulate(model, p, 500, seed=1).cost for p in (Rule(4, 9), db.HybridPolicy(4, 9))]
    assert costs[0] == pytest.approx(costs[1])


def test_a_cost_threshold_is_met_between_orders_and_at_one():
    # A lone order has Z = 5 + 2 * 10 + its wait. A second at the same door adds its ride, 5.
    assert follow([0, 100], Rule(9, 240, 32))[1][0] == pytest.approx(7, abs=1e-4)
    assert follow([0, 3, 100], Rule(9, 240, 32))[1][0] == 3
    assert follow([0, 1, 100], Rule(9, 240, 32))[1][0] == pytest.approx(1.5, abs=1e-4)


def test_vans_on_the_road_are_counted():
    run = replay(make_orders([0, 1, 9, 10, 30]), DEPOT, Hours(), Rule(1, 0))
    assert run.vans_out().tolist() == [1, 2, 3, 3, 1]  # each trip takes 10 minutes


@settings(max_examples=150, deadline=None, derandomize=True)
@given(gaps, rules, st.integers(1, 6), st.integers(0, 90), st.data())
def test_limits_hold_and_no_decision_depends_on_later_orders(gaps, rule, capacity, wait, data):
    depot = replace(DEPOT, capacity=capacity, max_wait=wait)
    places = np.random.default_rng(0).normal(0, 3, (len(gaps), 2))
    orders, hours = make_orders(np.cumsum(gaps), places), Hours(6 * 60, 22 * 60)
    run = replay(orders, depot, hours, rule)
    assert run.log.size.sum() == len(orders)
    assert 1 <= run.log.size.min() <= run.log.size.max() <= capacity
    assert 0 <= run.waits.min() <= run.waits.max() <= wait
    assert np.all(run.waits * MINUTE <= hours.until_closing(orders.clock) + 1e-6)

    known = orders[: data.draw(st.integers(1, len(orders)))]
    shorter, now = replay(known, depot, hours, rule), known.times[-1] / MINUTE
    assert (
        run.log.departed[run.log.departed < now].tolist()
        == shorter.log.departed[shorter.log.departed < now].tolist()
    )


def test_tuning_prices_large_batches_as_the_replay_does():
    rng = np.random.default_rng(1)
    orders = make_orders(np.cumsum(rng.exponential(0.2, 1500)), rng.normal([15, 0], 2, (1500, 2)))
    tuner = tuner_for(DEPOT, orders, seed=0)
    for quantity in (3, 10, 25, 50):
        rule = Rule(quantity, 240)
        real = sum(replay(orders, DEPOT, Hours(), rule).cost_parts.values()).mean()
        assert tuner.cost(rule.policy) == pytest.approx(real, rel=0.01)


def great_circle_minutes(a, b):
    (lat1, lon1), (lat2, lon2) = np.radians([a, b])
    sines = math.sin((lat2 - lat1) / 2) ** 2
    sines += math.cos(lat1) * math.cos(lat2) * math.sin((lon2 - lon1) / 2) ** 2
    return 2 * 6371.0088 * math.asin(math.sqrt(sines)) * 1.3 / 25 * 60


def plain_cost(orders, quantity, wait):
    """Replay with timestamps, great circles and every permutation of the stops."""
    total, queue = 0.0, list(orders.itertuples())
    while queue:
        first = queue[0].time
        closing = first.normalize() + pd.Timedelta(hours=22)
        leaves = min(first + pd.Timedelta(minutes=wait), closing, queue[-1].time)
        batch = [order for order in queue[:quantity] if order.time <= leaves]
        queue = queue[len(batch) :]
        leaves = batch[-1].time if len(batch) == quantity else leaves
        total += 12 + sum(0.2 * (leaves - order.time).total_seconds() / 60 for order in batch)
        total += min(map(trip_cost, itertools.permutations(batch)))
    return total / len(orders)


def trip_cost(route):
    here, clock, cost = SYNTHETIC_DEPOT, 0.0, 0.0
    for order in route:
        there = order.latitude, order.longitude
        clock += great_circle_minutes(here, there)
        here, cost, clock = there, cost + 0.2 * clock, clock + 2
    return cost + 0.5 * (clock + great_circle_minutes(here, SYNTHETIC_DEPOT))


def test_the_advice_agrees_with_an_independent_replay():
    orders = synthetic_orders(days=4, orders_per_day=50, seed=3)
    assert orders["time"].is_unique
    costs = {"dispatch_cost": 12, "delay_cost": 0.2, "travel_cost": 0.5}
    limits = {"capacity": 5, "detour": 1.3, "stop_time": 2, "hours": "10:00-22:00"}
    advice = db.advise(orders, depot=SYNTHETIC_DEPOT, speed=25, **costs, **limits)
    later = orders.tail(len(advice.later))
    for name in ("at once", "quantity", "time", "hybrid"):
        outcome = advice.outcome(name)
        expected = plain_cost(later, outcome.rule.quantity, outcome.rule.wait)
        # The package's flat map differs from great circles by less than this across a city.
        assert outcome.cost_per_order == pytest.approx(expected, rel=3e-4)
