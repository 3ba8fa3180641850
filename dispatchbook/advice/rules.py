"""A rule for dispatch: in numbers, in words, and as a policy that the package can run."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from dispatchbook._types import Floats
from dispatchbook._validate import non_negative, whole
from dispatchbook.advice.compass import direction, listing, zone_names
from dispatchbook.advice.depot import MAX_STOPS, LogDepot
from dispatchbook.advice.hours import Hours, clock_face
from dispatchbook.depot import DepotPolicy, ZonePolicy
from dispatchbook.policies import (
    Batch,
    CostPolicy,
    CostQuantityPolicy,
    HybridPolicy,
    QuantityPolicy,
)


@dataclass(frozen=True)
class Rule:
    """A van leaves at the first of these three to be reached, or at closing time.

    The depot's capacity and longest wait are already in `quantity` and `wait`. A rule is a
    policy, so `simulate` and `Depot.run` take it as it is.

    >>> import dispatchbook as db
    >>> db.Depot(12, 0.2, 0.5).run(db.Orders([0, 1, 2, 50]), Rule(4, 20)).trips.departed.tolist()
    [20.0, 50.0]
    """

    quantity: int
    """Orders waiting."""
    wait: float
    """Minutes since the oldest of them was ready."""
    threshold: float = math.inf
    """The batch's cost Z: its delay so far, and the delay and travel of leaving now."""

    def patience(self, batch: Batch) -> Floats | float:
        """Return how long to wait for another order."""
        longest = QuantityPolicy(self.quantity).patience(batch)
        left = np.minimum(longest, np.maximum(self.wait - batch.age, 0.0))
        if self.threshold < math.inf:
            return np.minimum(left, CostPolicy(self.threshold).patience(batch))
        return left

    @property
    def policy(self) -> Any:
        """The built-in policy that does the same, which runs faster; or else the rule itself."""
        if self.wait == math.inf:
            if self.threshold == math.inf:
                return QuantityPolicy(self.quantity)
            return CostQuantityPolicy(self.threshold, self.quantity)
        return HybridPolicy(self.quantity, self.wait) if self.threshold == math.inf else self

    def at(self, depot: LogDepot) -> Any:
        """Return `policy`, for a depot that itself enforces its longest wait."""
        if self.threshold < math.inf and self.wait >= depot.longest_wait:
            return CostQuantityPolicy(self.threshold, self.quantity)
        return self.policy

    def describe(self, hours: Hours, depot: LogDepot | None = None) -> str:
        """Return the rule in a sentence.

        >>> print(Rule(4, 20).describe(Hours(8 * 60, 22 * 60)))  # doctest: +NORMALIZE_WHITESPACE
        Send a van when 4 orders are waiting or the oldest order has waited 20 minutes, whichever
        comes first; at 22:00 send whatever is waiting, and from then until 08:00 send orders at
        once.
        """
        overnight = depot is not None and depot.while_shut == "wait" and not hours.always_open
        opening = "opening time" if hours.week else clock_face(hours.opens)
        if self.at_once:
            held = f" Orders placed while you are shut wait for {opening}, and share vans."
            held *= overnight
            return self.instruction(depot) + held
        closing = clock_face(hours.closes) if hours.closes else "midnight"
        night = f", and from then until {opening} send orders at once"
        if overnight:
            night = f", and keep later orders for {opening}"
        return (
            f"{self.instruction(depot)[:-1]}; at {'closing time' if hours.week else closing} send "
            f"whatever is waiting{'' if hours.always_open else night}."
        )

    def instruction(self, depot: LogDepot | None = None) -> str:
        """Return the heart of the rule, with nothing about opening hours."""
        prepared = depot is not None and depot.prep_time > 0
        if not self.at_once:
            return f"Send a van when {self.trigger(prepared)}."
        at_once = f"Send each order at once{' when it is ready' * prepared}"
        if depot is not None and depot.vans and depot.largest_batch > 1:
            return f"{at_once}; if no van is in, the first one back takes what is waiting."
        if self.quantity > 1:
            return f"{at_once}; orders placed at the same moment share a van."
        return f"{at_once}, in a van of its own."

    def trigger(self, prepared: bool = False) -> str:
        """Return what sends a van, as words to follow "when"."""
        triggers = [f"the batch's cost reaches {self.threshold:g}"] * (self.threshold < math.inf)
        if self.quantity < MAX_STOPS:
            orders = "1 order is" if self.quantity == 1 else f"{self.quantity} orders are"
            triggers.append(f"{orders} {'ready' if prepared else 'waiting'}")
        when = f"the oldest order has {'been ready for' if prepared else 'waited'} {self._wait}"
        return f"{', '.join(triggers)} or {when}, whichever comes first" if triggers else when

    @property
    def at_once(self) -> bool:
        """Whether it never keeps a van waiting."""
        return self.quantity == 1 or self.wait == 0

    @property
    def _wait(self) -> str:
        if self.wait < 1:
            return f"{60 * self.wait:g} seconds"
        return f"{self.wait:g} minute{'' if self.wait == 1 else 's'}"


@dataclass(frozen=True, kw_only=True)
class ZoneRule(Rule):
    """A `Rule` that is followed in each wedge of the map by itself.

    It needs a map, so it has no `patience` and is no `Policy`. `Depot.run` takes its `policy`.
    """

    bearings: tuple[float, ...]
    """The lines between the zones, in degrees clockwise from north."""

    patience = None  # type: ignore[assignment]

    @property
    def policy(self) -> ZonePolicy:
        return ZonePolicy(self.bearings, super().policy)

    def instruction(self, depot: LogDepot | None = None) -> str:
        lines = [direction(bearing) for bearing in self.bearings]
        borders = f"by lines that run {listing(lines)} from the depot"
        if len(set(lines)) < len(lines):  # too narrow for the compass
            borders = "as on the map that --report draws"
        trigger = self.trigger(depot is not None and depot.prep_time > 0)
        return (
            f"Sort orders into {len(self.bearings)} zones, {listing(zone_names(self.bearings))}, "
            f"divided {borders}. Send a van to a zone "
            f"{'as soon as it has an order' if self.at_once else f'when {trigger}'}"
            f"{', serving the zone with the oldest order first' * bool(depot and depot.vans)}."
        )


@dataclass(frozen=True, kw_only=True)
class OtherRule(Rule):
    """A policy that `Rule`'s three numbers do not define: they are only limits that it keeps.

    It has no `patience`, and is no `Policy`. `Depot.run` takes its `policy`.
    """

    runs: DepotPolicy = field(hash=False)
    """What `Depot.run` is given."""
    words: str
    """What it does, in a sentence."""

    patience = None  # type: ignore[assignment]

    @property
    def policy(self) -> Any:
        return self.runs

    def describe(self, hours: Hours, depot: LogDepot | None = None) -> str:
        return self.words

    def instruction(self, depot: LogDepot | None = None) -> str:
        return self.words


def parse_current(current: Any, depot: LogDepot) -> Rule:
    """Return the rule in use, from ``"Q,T"``, a pair or a `Rule`. Either may be left out.

    >>> parse_current(",15", LogDepot(12, 0.2, 0.5, capacity=8, speed=25))
    Rule(quantity=8, wait=15.0, threshold=inf)
    """
    try:
        if type(current) is Rule and current.threshold == math.inf:
            current = current.quantity, min(current.wait, depot.longest_wait)
        parts = current.split(",") if isinstance(current, str) else current
        q, t = (None if part is None or not str(part).strip() else float(part) for part in parts)
        if q is None and t is None:
            raise ValueError
        quantity = depot.largest_batch if q is None else whole("Q", q)
        wait = depot.longest_wait if t is None else non_negative("T", t)
    except (TypeError, ValueError):
        raise ValueError(
            "current must be Q,T: the orders and the minutes at which a van leaves now, such as "
            f"3,15, or '3,' or ',15' for just one of them, got {current!r}"
        ) from None
    if quantity > depot.largest_batch or wait > depot.longest_wait:
        raise ValueError(
            f"current must be within the limits of {depot.largest_batch} orders (--capacity) and "
            f"{depot.longest_wait:g} minutes (--max-wait), got {current!r}"
        )
    return Rule(quantity, wait)
