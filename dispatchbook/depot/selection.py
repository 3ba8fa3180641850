"""The trip that `SelectivePolicy` would send, by cheapest insertion: compiled, for both loops."""

import math

import numpy as np
from numpy.typing import NDArray

from dispatchbook._compiled import compiled
from dispatchbook._types import Floats
from dispatchbook.depot.tours import travel_time
from dispatchbook.policies import ROUNDING

DRAFTS = 4
"""The most trips that are compared for one decision."""

Mask = NDArray[np.bool_]


@compiled()
def best_trip(
    places: Floats,
    fares: Floats,
    rates: Floats,
    prices: tuple[float, float, float],
    overdue: bool,
    closed: bool,
) -> tuple[Mask, float]:
    """Return which orders are on the most profitable trip, and its fares less its cost.

    Of equals it takes the older order, the earlier leg and the first trip. The profit is rounded
    up a little, so that it meets a margin which it equals.

    :param places: those of the waiting orders, oldest first.
    :param rates: m h_m, from m = 0 to the most that a van may take.
    :param prices: the dispatch cost, the travel cost and the time at each door.
    :param overdue: whether the oldest order must be on the trip.
    :param closed: whether to fill the van, also with orders that do not pay their way.
    """
    dispatch_cost, travel_cost, stop_time = prices
    count, capacity = len(fares), len(rates) - 1
    best, aboard = np.empty(count, np.bool_), np.empty(count, np.bool_)
    drafted = np.empty(count, np.bool_)
    # Row 0 holds each order's distance from the depot, and row k from the k-th order to join.
    apart = np.empty((capacity + 1, count))
    path, legs = np.empty(capacity + 2, np.int64), np.empty(capacity + 1)
    # Row k holds what each order would add to the cost, if put into the cheapest of k legs. To
    # fill a new row is faster than to overwrite some entries of an old one.
    added = np.empty((capacity + 1, count))
    _measure(places, 0.0, 0.0, apart[0])
    for i in range(count):
        best[i], drafted[i], added[0, i] = False, False, math.inf
    noise = ROUNDING * (dispatch_cost + abs(fares[0]))
    most, drafts = -math.inf, 1 if overdue else DRAFTS
    for first in range(count):
        if drafts == 0 or drafted[first]:
            continue
        # Grow a trip from this order, always by the order that adds most to its profit.
        for i in range(count):
            aboard[i] = False
        path[0], path[1], legs[0], profit = 0, 0, 0.0, -dispatch_cost
        for size in range(capacity):
            carried = stop_time * (rates[size] + travel_cost)
            for leg in range(size + 1):
                start, end, length = apart[path[leg]], apart[path[leg + 1]], legs[leg]
                before, after = rates[size + 1 - leg] + travel_cost, rates[size - leg] + travel_cost
                for i in range(count):
                    cost = carried + before * start[i] + after * (end[i] - length)
                    added[leg + 1, i] = cost if cost + noise < added[leg, i] else added[leg, i]
                carried += (before - after) * length

            joins, least = first, added[size + 1]
            if size:
                joins, gain = -1, -math.inf if closed else 0.0
                for i in range(count):
                    if not aboard[i] and fares[i] - least[i] > gain + noise:
                        joins, gain = i, fares[i] - least[i]
                if joins < 0:
                    break
            aboard[joins], drafted[joins], into = True, True, size
            while into and added[into, joins] == least[joins]:
                into -= 1
            profit += fares[joins] - least[joins]
            _measure(places, places[joins, 0], places[joins, 1], apart[size + 1])
            for leg in range(size, into - 1, -1):
                path[leg + 2], legs[leg + 1] = path[leg + 1], legs[leg]
            path[into + 1] = size + 1
            legs[into], legs[into + 1] = apart[path[into], joins], apart[path[into + 2], joins]
        if profit > most + noise:
            best, aboard, most = aboard, best, profit
        drafts -= 1
    return best, most + noise


@compiled(inner=True, allocates=False)
def _measure(places: Floats, east: float, north: float, lengths: Floats) -> None:
    for i in range(len(lengths)):
        lengths[i] = travel_time(east, north, places[i, 0], places[i, 1])
