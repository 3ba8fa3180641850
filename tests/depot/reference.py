"""A depot in exact arithmetic, written from the rules in `Depot.run`, and cases full of ties.

It shares no code with the engine, but for the order of a van's stops, which it takes from
`Depot.route`. Customers live along one road through the depot, so that distances are fractions.
"""

import math
from fractions import Fraction
from functools import cache
from itertools import pairwise

import numpy as np

import dispatchbook as db

NEVER = math.inf


@cache
def exact(number):
    """Return the decimal that a float was typed as."""
    return NEVER if number in (None, NEVER) else Fraction(f"{number:.10f}")


def tied_case(seed, urgent=False, count=24):
    """Return a depot and orders on whole minutes. Prices and drives are inexact as floats.

    Rounding seldom falls the wrong way by itself. So some cases are also blurred in the thirteenth
    decimal, which the engine must see through, and which `exact` drops.
    """
    rng = np.random.default_rng(seed)

    def pick(*choices):
        return choices[rng.integers(len(choices))]

    def blur():
        return pick(0, -1e-13, 1e-13)

    step = pick(1, 1, 2, 5)
    times = step * np.sort(rng.integers(0, pick(8, 20, 40) // step + 1, count))
    along = pick(0, 0.1, 0.5, 1, 1) * rng.choice([-7, -3, -2, -1, 1, 2, 3, 4, 5], count)
    along = along * (1 + blur())
    depot = db.Depot(
        pick(12, 2.4),
        pick(0.2, 0.3, 1.2, db.RisingDelay(0.1)),
        pick(0, 0.1, 0.6),
        pick(None, None, 1, 2, 3),
        pick(None, 2, 3, 6),
        max_wait=pick(None, None, 0, 3 + 9 * blur(), 5 + 9 * blur(), 2.8),
        prep_time=pick(0, 1 + 9 * blur(), 2 + 9 * blur(), 0.2),
        stop_time=pick(0, 0, 1, 0.1),
        hours=pick(None, [(0, 40)], [(2, 5), (10, 20), (20, 50)]),
    )
    ready = times + pick(0, 0, 1) * rng.integers(0, 4, count)
    ready = ready + pick(0, 3e-14) * np.arange(count)
    urgency = rng.choice([1, 1, 1, 0, 0.5, 2, 5], count) if urgent else None
    return depot, db.Orders(times, along[:, None] * [0.6, 0.8], ready, urgency=urgency)


class Reference:
    """`trips` has a row (van, departed, orders, forced) for each, and `cost` is their total."""

    def __init__(self, depot, orders, policy):
        self.depot, self.orders, self.policy = depot, orders, policy
        self.along = [exact(east + north) / Fraction(7, 5) for east, north in orders.places]
        self.urgency = list(map(exact, orders.urgency))
        self.room, self.max_wait = depot.capacity or len(orders) + 1, exact(depot.max_wait)
        hours = depot.hours or [(orders.times[0], orders.times[-1])]
        spans = [next(span for span in hours if time <= span[1]) for time in orders.times]
        self.start = [exact(max(t, span[0])) for t, span in zip(orders.times, spans, strict=True)]
        making = [exact(each + depot.prep_time) for each in orders.ready - orders.times]
        self.ready = [sum(pair) for pair in zip(self.start, making, strict=True)]
        last = {span: exact(span[1]) for span in spans}
        for span, ready in zip(spans, self.ready, strict=True):
            last[span] = max(last[span], ready)
        self.closing = [last[span] for span in spans]
        self.trips = []
        self.cost = sum(self.rate([i]) * each for i, each in enumerate(making))
        self.run()

    def rate(self, batch):
        h = self.depot.delay_cost
        each = exact(h(len(batch)) if callable(h) else h) if batch else 0
        return each * sum(self.urgency[i] for i in batch)

    def route(self, batch):
        way = self.depot.route(self.orders.places[batch], urgency=self.orders.urgency[batch])
        return [batch[i] for i in way]

    def drive(self, stops):
        """Return a trip's duration, and its cost after dispatch."""
        points = [0, *(self.along[i] for i in stops), 0]
        legs = [abs(b - a) for a, b in pairwise(points)]
        legs[1:] = [leg + exact(self.depot.stop_time) for leg in legs[1:]]
        delay = sum(leg * self.rate(stops[i:]) for i, leg in enumerate(legs))
        return sum(legs), delay + exact(self.depot.travel_cost) * sum(legs)

    def run(self):
        left = sorted(range(len(self.ready)), key=self.ready.__getitem__)
        now, home = self.ready[left[0]], []
        while left:
            waiting = [i for i in left if self.ready[i] <= now]
            van = next((v for v, time in enumerate(home) if time <= now), len(home))
            alarms = [*home, *self.ready]
            if waiting and van != self.depot.vans:
                deadline = min(self.ready[waiting[0]] + self.max_wait, self.closing[waiting[0]])
                batch, willing, timer = self.decide(now, waiting, now >= deadline)
                if batch:
                    duration, cost = self.drive(self.route(batch))
                    home[van : van + 1] = [now + duration]
                    self.cost += exact(self.depot.dispatch_cost) + cost
                    self.trips.append((van, now, sorted(batch), not willing))
                    left = [i for i in left if i not in batch]
                    continue
                alarms += [timer, deadline]
            later = min(time for time in alarms if time > now)
            self.cost += self.rate(waiting) * (later - now)
            now = later

    def decide(self, now, waiting, due):
        """Return who leaves, whether the policy wants it, and when it would think again."""
        policy = self.policy
        if isinstance(policy, db.SelectivePolicy):
            batch, profit = self.best_trip(now, waiting)
            willing = profit >= exact(policy.margin)
            return batch if willing or due else [], willing, math.floor(now) + 1
        if callable(policy):
            shown = [db.Order(self.start[i], 0, 0, i, self.ready[i]) for i in waiting]
            batch = [order.index for order in policy(now, shown, 1)]
            overdue = now >= self.ready[waiting[0]] + self.max_wait and waiting[0] not in batch
            if overdue or (due and not batch):
                return waiting[: self.room], False, None
            return batch, True, math.floor(now) + 1
        zones = {}
        for i in waiting:
            zones.setdefault(hasattr(policy, "zones") and self.along[i] < 0, []).append(i)
        timer = NEVER
        for queue in zones.values():
            queue = queue[: self.room]
            time, size = self.call(queue, getattr(policy, "policy", policy))
            if time <= now or due:
                last = queue[size - 1]
                on_time = time == now and self.start[last] == exact(self.orders.times[last])
                return queue[:size] if on_time else queue, time <= now, None
            timer = min(timer, time)
        return [], False, timer

    def call(self, queue, policy):
        """Return when the policy calls for a van, and how many orders it is then meant for."""
        waited = 0
        for size, order in enumerate(queue, 1):
            batch, now = queue[:size], self.ready[order]
            threshold, rate = getattr(policy, "threshold", None), self.rate(batch)
            if hasattr(policy, "thresholds"):
                if size > len(policy.thresholds):
                    return now, size
                threshold = policy.thresholds[size - 1]
            if size in (self.room, getattr(policy, "quantity", None)):
                return now, size
            rings = self.ready[queue[0]] + exact(getattr(policy, "time", None))
            if threshold is not None:
                spare = exact(threshold) - waited - self.drive(self.route(batch))[1]
                if spare < 0 or spare == rate == 0:
                    return now, size
                rings = min(rings, now + spare / rate if rate else NEVER)
            if size == len(queue) or self.ready[queue[size]] > rings:
                return rings, size
            waited += rate * (self.ready[queue[size]] - now)

    def best_trip(self, now, waiting):
        policy, oldest = self.policy, waiting[0]
        fares = {
            i: exact(policy.base_fare)
            + exact(policy.distance_fare) * abs(self.along[i])
            + exact(policy.tip) * (now - self.ready[i])
            for i in waiting
        }

        def profit(stops):
            costs = exact(self.depot.dispatch_cost) + self.drive(stops)[1]
            return sum(map(fares.get, stops)) - costs

        trips = []
        for _ in range(1 if now >= self.ready[oldest] + self.max_wait else 4):
            stops = [i for i in waiting if not any(i in trip for trip in trips)][:1]
            while stops and len(stops) < min(self.room, len(waiting)):
                others = (i for i in waiting if i not in stops)
                places = range(len(stops) + 1)
                longer = max(
                    ([*stops[:k], i, *stops[k:]] for i in others for k in places), key=profit
                )
                if profit(longer) <= profit(stops) and now < self.closing[oldest]:
                    break
                stops = longer
            trips += [stops] * bool(stops)
        best = max(trips, key=profit)
        return [i for i in waiting if i in best], profit(best)

    def check(self, vans, departed, stops, cost):
        """Assert that another loop made the same trips."""
        ours = list(zip(*self.trips, strict=True))
        assert list(map(sorted, stops)) == list(ours[2])
        assert list(vans) == list(ours[0])
        np.testing.assert_allclose(departed, np.array(ours[1], float), rtol=0, atol=1e-10)
        np.testing.assert_allclose(cost, float(self.cost), rtol=1e-10)
