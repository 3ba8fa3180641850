"""The formulas that chapters 2 and 5 print into their pages give the package's numbers."""

from contextlib import contextmanager

import numpy as np
import pytest
import sympy as sp

import dispatchbook as db
from dispatchbook.symbolic import deterministic, static
from tests.book.browsing import READ_THROUGH

SETTINGS = 25
PHONE = {"width": 375, "height": 700}

# Moves the sliders, and reads the figure before the browser has had time for anything else.
MOVE = """(box, settings) => settings.map(positions => {
  const sliders = [...box.querySelectorAll("input")];
  sliders.forEach((slider, i) => {
    slider.value = positions[i] * slider.max;
    slider.dispatchEvent(new Event("input"));
  });
  const shown = slider => Number(slider.ariaValueText.replaceAll(",", ""));
  const best = ({ dataset }) => [Number(dataset.decision), Number(dataset.height)];
  return [
    sliders.map(slider => [slider.ariaLabel, shown(slider)]),
    [...box.querySelectorAll(".db-live-panel")].map(best),
  ];
})"""


@contextmanager
def figures(browser, site, name, **options):
    """Open a chapter from its file, with no network, and give its live figures."""
    with browser.new_context(offline=True, **options) as context:
        tab, errors = context.new_page(), []
        tab.on("pageerror", lambda error: errors.append(error.message))
        tab.goto((site / "chapters" / f"{name}.html").as_uri(), timeout=120_000)
        tab.evaluate(READ_THROUGH)
        yield tab.locator(".db-live").all()
        assert errors == []


def readings(box, letters):
    """Yield the values of the parameters and the figure's optima, at many settings."""
    rng, count = np.random.default_rng(1), len(letters)
    corners = rng.choice([-1.0, 1.0], (SETTINGS, count))
    settings = np.concatenate([corners, rng.uniform(-1, 1, (SETTINGS, count))])
    for shown, optima in box.evaluate(MOVE, settings.tolist()):
        assert len(shown) == count
        by_word = {word: value for name, value in shown for word in name.split()}
        yield [by_word[letter] for letter in letters], optima


@pytest.mark.slow
def test_equations_5_to_7_match_the_package(browser, site):
    d = deterministic
    symbols = d.a, d.b, d.pi, d.ell, d.theta, d.kappa, d.A
    profits = [[d.PROFIT], [d.PROFIT.subs(d.theta, 0), d.PROFIT.subs(d.kappa, 0)]]
    with figures(browser, site, "02-deterministic") as boxes:
        for box, cases in zip(boxes, profits, strict=True):
            peaks = [sp.lambdify(symbols, d.best_batch(profit)) for profit in cases]
            heights = [sp.lambdify((d.q, *symbols), profit) for profit in cases]
            for values, optima in readings(box, "abπℓθκA"):
                for peak, height, shown in zip(peaks, heights, optima, strict=True):
                    batch = max(peak(*values), 1)
                    assert shown == pytest.approx([batch, height(batch, *values)], rel=1e-9)


@pytest.mark.slow
def test_equations_12_and_16_match_the_package(browser, site):
    s = static
    symbols = s.lam, s.phi, s.h, s.ell, s.theta, s.tau
    squared = sp.lambdify(symbols, s.best_quantity() ** 2)
    cost, waits = sp.lambdify((s.q, *symbols), s.quantity_cost()), []
    with figures(browser, site, "05-static-policies") as (box,):
        for values, (by_quantity, by_time) in readings(box, "λφhℓθτ"):
            batch = max(squared(*values), 1) ** 0.5
            assert by_quantity == pytest.approx([batch, cost(batch, *values)], rel=1e-9)
            *prices, theta, tau = values
            legs = db.GammaLegs(depot_mean=theta, depot_sd=1, leg_mean=tau, leg_sd=1)
            model = db.Model(*prices, legs)
            waits.append(db.best_fcfs_time(model))
            exact = db.average_cost(model, db.TimePolicy(waits[-1]))
            assert by_time == pytest.approx([waits[-1], exact], rel=1e-8)
    assert min(waits) == 0 < max(waits), "the settings miss one side of the boundary"


@pytest.mark.slow
@pytest.mark.parametrize("name", ["02-deterministic", "05-static-policies"])
def test_a_phone_shows_the_curves_with_every_slider(browser, site, name):
    with figures(browser, site, name, viewport=PHONE, has_touch=True) as boxes:
        assert boxes
        for box in boxes:
            assert box.bounding_box()["height"] <= PHONE["height"]
            assert box.evaluate("box => box.scrollWidth <= box.clientWidth")
            before = box.locator(".curve").last.get_attribute("points")
            box.get_by_role("slider").first.tap(position={"x": 12, "y": 14})
            assert box.locator(".curve").last.get_attribute("points") != before
