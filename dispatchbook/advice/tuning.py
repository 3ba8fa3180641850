"""Make rules for a person of the engine's best policies, on the earlier part of a log alone."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from dispatchbook._types import Seed
from dispatchbook.advice.backtest import late
from dispatchbook.advice.depot import LogDepot
from dispatchbook.advice.orders import LogRows
from dispatchbook.advice.rules import Rule, ZoneRule
from dispatchbook.advice.sampling import sample_orders
from dispatchbook.depot import DepotRun, ZonePolicy, tuning
from dispatchbook.policies import CostQuantityPolicy, HybridPolicy

POLICIES = ("at once", "time", "hybrid", "quantity", "cost", "cost-quantity")
"""Those that only time the van, simple before clever, and a tuned deadline before none."""

NEAR_TIE = 0.005
"""A policy gives way to a preferred one that costs at most this share more."""

SOFTWARE = 0.005
"""The share added to a cost policy's cost when choosing, since it needs a program to follow it."""

ZONES_GAIN = 0.02
"""The share that zones must save to be worth the trouble of sorting orders."""

ABOUT_AS_WELL = 0.01
"""A setting does about as well as another if it costs at most this share more."""

LATE_AIM = 0.03
"""The share late that tuning aims at. It is less than is allowed, to leave room for chance."""

SAMPLE = 5000
"""The most orders on which a rule is tuned."""

_LATE_PRICE = 10  # a point of lateness beyond the aim counts as 10% more cost
_LUCK = 0.3  # the share of the cost that luck may decide, times the root of the sample's size
_MOST_LUCK = 0.04  # no more than this share of the cost is put down to chance
_FEWEST, _WORK, _HEAVY = 1200, 100_000, 70_000  # orders; orders times the batch size, twice
_ZONES = (2, 3, 4, 6, 8)
_WAITS = (
    *(0, 0.25, 0.5, 0.75, 1, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 9, 10, 12, 14, 16, 18, 20, 22, 25, 30),
    *(35, 40, 45, 50, 60, 70, 80, 90, 105, 120, 150, 180, 210, 240, 300, 360, 480, 600, 720),
)
_QUANTITIES = (
    *(*range(1, 17), 18, 20, 22, 25, 28, 32, 36),
    *(*range(40, 60, 5), *range(60, 100, 10), *range(100, 200, 20)),
)


def penalised_cost(run: DepotRun, promise: float | None) -> float:
    """Return what tuning minimises: the cost per order, raised steeply if too many are late."""
    excess = 0.0 if promise is None else max(float(late(run, promise).mean()) - LATE_AIM, 0.0)
    return run.cost_per_order * (1 + _LATE_PRICE * excess)


def tuner_for(depot: LogDepot, rows: LogRows, seed: Seed, size: int = SAMPLE) -> tuning.Tuner:
    """Return the engine's tuner on a sample of `rows`, with round numbers and the promise."""
    grid = tuning.Grid(_QUANTITIES, _round_values(depot)["wait"], _ZONES, patience=2)
    objective = partial(penalised_cost, promise=depot.promise)
    return tuning.Tuner(depot, sample_orders(depot, rows, size, seed), objective, grid)


class TunedRules:
    """The best rule of each kind for one fleet. Each is found when it is first asked for.

    :param near: those of a similar fleet. Its candidate is then adjusted, and keeps its kind,
        which tries far fewer rules.
    """

    def __init__(
        self, depot: LogDepot, tuner: tuning.Tuner, near: "TunedRules | None" = None
    ) -> None:
        self.depot, self.tuner, self._grids = depot, tuner, _round_values(depot)
        self._luck = _LUCK / math.sqrt(len(tuner.orders))
        if near:
            self.candidate = "zones" if near.candidate == "zones" else "hybrid"
            self.hybrid = near.hybrid
            setattr(self, self.candidate, self._adjusted(near.rule(self.candidate)))

    def rule(self, name: str) -> Rule:
        """Return the tuned rule of one of `POLICIES`, or of "zones"."""
        return Rule(1, 0.0) if name == "at once" else getattr(self, name.replace("-", "_"))

    def run(self, rule: Rule) -> DepotRun:
        """Return a run on the sample, which is good enough to compare rules by."""
        return self.tuner.run(rule.at(self.depot))

    def score(self, rule: Rule) -> float:
        """Return a rule's `penalised_cost` on the sample."""
        return self.tuner.cost(rule.at(self.depot))

    @cached_property
    def candidate(self) -> str:
        """The name of the best rule that a person can follow."""
        scores = {name: self.score(self.rule(name)) for name in ("at once", "time", "hybrid")}
        name = choose(scores, self.depot)
        needed = max(ZONES_GAIN, 2 * self._luck)
        return "zones" if self.score(self.zones) < (1 - needed) * scores[name] else name

    @cached_property
    def time(self) -> Rule:
        return self._shortened(self._rule(time=self.tuner.time))

    @cached_property
    def quantity(self) -> Rule:
        return self._rule(quantity=self.tuner.quantity)

    @cached_property
    def hybrid(self) -> Rule:
        """Of the best quantity and the next, whichever does as well with the shorter wait."""
        best, sizes = self._best(HybridPolicy), self._grids["quantity"]
        next_size = sizes[min(sizes.index(best.quantity) + 1, len(sizes) - 1)]
        rule = self._shortened(best)
        larger = self._shortened(changed(rule, "quantity", next_size), best)
        return larger if larger.wait < rule.wait else rule

    @cached_property
    def zones(self) -> Rule:
        best = tuning.TUNERS[ZonePolicy](self.tuner)
        each = self._rule(**vars(best.policy))
        return self._shortened(ZoneRule(each.quantity, each.wait, bearings=_lines(best.zones)))

    @cached_property
    def cost(self) -> Rule:
        return self._rule(threshold=self.tuner.threshold)

    @cached_property
    def cost_quantity(self) -> Rule:
        return self._best(CostQuantityPolicy)

    def _best(self, kind: type) -> Rule:
        return self._rule(**vars(tuning.TUNERS[kind](self.tuner)))

    def _rule(
        self, quantity: float = math.inf, time: float = math.inf, threshold: float = math.inf
    ) -> Rule:
        """Return the rule with a policy's numbers, and the depot's limits for those it lacks."""
        size = next((q for q in self._grids["quantity"] if q >= quantity), self.depot.largest_batch)
        return Rule(size, min(time, self.depot.longest_wait), threshold)

    def _adjusted(self, rule: Rule) -> Rule:
        def make(quantity: int, time: float) -> Any:
            return replace(rule, quantity=quantity, wait=time).policy

        best = self.tuner.scan_pair(make, rule.quantity, rule.wait, self.tuner.grid.times)
        each = self._rule(**vars(getattr(best, "policy", best)))
        return self._shortened(replace(rule, quantity=each.quantity, wait=each.wait))

    def flat_range(self, rule: Rule, setting: str) -> tuple[float, float]:
        """Return the least and greatest values of a setting that do about as well as `rule`'s."""
        values = self._grids[setting]
        at, rules = (
            values.index(getattr(rule, setting)),
            [changed(rule, setting, v) for v in values],
        )
        sides = rules[:at][::-1], rules[at + 1 :]
        least, greatest = (self._walk(rule, side, ABOUT_AS_WELL) for side in sides)
        return getattr(least, setting), getattr(greatest, setting)

    def _shortened(self, rule: Rule, best: Rule | None = None) -> Rule:
        """Return `rule` with the shortest wait that the sample cannot tell from `best`, or it."""
        waits = [wait for wait in self._grids["wait"] if wait < rule.wait][::-1]
        return self._walk(best or rule, [changed(rule, "wait", w) for w in waits], NEAR_TIE)

    def _walk(self, rule: Rule, others: Iterable[Rule], share: float) -> Rule:
        """Return the last of `others` to cost no more than `rule` by `share`, or by luck.

        It gives up after two in a row that cost more.
        """
        limit = self.score(rule) * (1 + max(share, min(self._luck, _MOST_LUCK)))
        reached, misses = rule, 0
        for other in others:
            if self.score(other) <= limit:
                reached, misses = other, 0
            elif (misses := misses + 1) == 2:
                break
        return reached


def tune_rules(
    depot: LogDepot, rows: LogRows, seed: Seed, near: TunedRules | None = None
) -> TunedRules:
    """Return rules whose tuning is bounded. Large batches are slow to route, so it reads fewer.

    :param near: those of a similar fleet, to start from if a search afresh would be slow.
    """
    rules = TunedRules(depot, tuner_for(depot, rows, seed))
    if near is None and len(rows) <= _FEWEST:
        return rules
    pilot = near or TunedRules(depot, tuner_for(depot, rows, seed, _FEWEST))
    batch = rules.run(pilot.rule(pilot.candidate if near else "quantity")).mean_batch_size
    tuner, count = rules.tuner, len(rules.tuner.orders)
    # A short sample ends before the vans run short, and so flatters a rule that wastes them.
    fewest = _FEWEST * (2 if depot.vans and near is None else 1)
    if (size := max(int(_WORK / batch), fewest)) < count:
        tuner = tuner_for(depot, rows, seed, size)
    heavy = count * (batch + 6) > _HEAVY  # an order takes as long as six stops to handle
    return TunedRules(depot, tuner, near if heavy else None)


def choose(costs: dict[str, float], depot: LogDepot) -> str:
    """Return the first of `POLICIES` that nearly ties with the cheapest in `costs`."""
    # In a van of limited size the time policy is a hybrid already, and no simpler than the best.
    names = [name for name in POLICIES if name in costs and not (name == "time" and depot.capacity)]
    charged = {name: costs[name] * (1 + SOFTWARE * name.startswith("cost")) for name in names}
    return next(name for name in names if charged[name] <= (1 + NEAR_TIE) * min(charged.values()))


def changed(rule: Rule, setting: str, value: float) -> Rule:
    """Return `rule` with another value for one setting."""
    return replace(rule, **{setting: value})  # type: ignore[arg-type]


def _round_values(depot: LogDepot) -> dict[str, list[Any]]:
    """Return the quantities and the waits that a rule may have at this depot."""
    in_time = math.inf if depot.promise is None else depot.promise - depot.prep_time
    most, longest = depot.largest_batch, min(depot.longest_wait, in_time)
    return {
        "quantity": [*(quantity for quantity in _QUANTITIES if quantity < most), most],
        "wait": [*(float(wait) for wait in _WAITS if wait < longest), longest],
    }


def _lines(layout: tuple[float, ...] | int) -> tuple[float, ...]:
    """Return a layout's bearings, in whole degrees unless the zones are too narrow for that."""
    if isinstance(layout, int):
        return tuple(360 * k / layout for k in range(layout))
    narrow = np.diff(layout, append=layout[0] + 360).min() < 10
    return tuple(layout if narrow else sorted(float(round(line) % 360) for line in layout))
