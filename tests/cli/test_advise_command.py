"""The ``advise`` command, as a user meets it."""

import inspect
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from PIL import Image

import dispatchbook as db
from dispatchbook.advice import synthetic_orders
from dispatchbook.cli import main
from dispatchbook.orderlog import read_orders

PACKAGE = Path(db.__file__).parent
COSTS = ["--speed", "25", "--dispatch-cost", "12", "--delay-cost", "0.2", "--travel-cost", "0.5"]
SETTINGS = ["--depot", "45.52,-122.65", *COSTS]


@pytest.fixture
def log(tmp_path):
    synthetic_orders(days=3).to_csv(tmp_path / "orders.csv", index=False)
    return tmp_path / "orders.csv"


@pytest.fixture
def command(capsys):
    def run(*words):
        return (main(["advise", *map(str, words)]), *capsys.readouterr())

    return run


def test_the_report_has_the_rule_the_table_and_the_assumptions(command, log):
    status, out, _ = command(log, *SETTINGS)
    assert status == 0
    for text in ("Send a van when", "at once", "Vans", "Poisson", "straight lines", "95% interval"):
        assert text in " ".join(out.split())
    assert max(map(len, out.splitlines())) <= 80


def test_json_is_alone_on_stdout_and_is_the_function_s_answer(command, log, tmp_path):
    picture = tmp_path / "out.png"
    status, out, _ = command(log, *SETTINGS, "--json", "--capacity", 4, "--plot", picture)
    costs = {"dispatch_cost": 12, "delay_cost": 0.2, "travel_cost": 0.5}
    advice = db.advise(log, depot=(45.52, -122.65), speed=25, capacity=4, **costs)
    assert status == 0
    assert json.loads(out, parse_constant=pytest.fail) == advice.to_dict()
    assert advice.recommended in [policy["name"] for policy in json.loads(out)["policies"]]
    with Image.open(picture) as image:
        assert image.format == "PNG"


def test_skipped_rows_are_reported_by_number(command, log):
    orders = pd.read_csv(log)
    orders.loc[5, ["latitude", "longitude"]] = 0
    orders.to_csv(log, index=False)
    assert "Skipped 1 (row 7)" in command(log, *SETTINGS)[1]
    data = json.loads(command(log, *SETTINGS, "--json")[1])
    assert (data["orders"], data["skipped"]) == (len(orders) - 1, 1)
    assert list(data["rows"]["skipped"].values()) == [[7]]


@pytest.mark.parametrize(
    "depot",
    [
        ["--depot", "-45.52,-122.65"],
        ["--depot=-45.52,-122.65"],
        ["--depot", "-45.52,", "-122.65"],
        ["--depot", "-45.52", "-122.65"],
    ],
)
def test_a_southern_depot_mirrors_a_northern_one(command, log, depot):
    north = json.loads(command(log, *SETTINGS, "--json")[1])["policies"][0]
    pd.read_csv(log).eval("latitude = -latitude").to_csv(log, index=False)
    south = json.loads(command(*depot, log, *COSTS, "--json")[1])["policies"][0]
    assert south["cost_per_order"] == pytest.approx(north["cost_per_order"])


def test_the_duplicate_flags_reach_the_reader(command, log):
    orders = pd.read_csv(log)
    pd.concat([orders, orders[:1], orders[1:2].assign(order_id="new")]).to_csv(log, index=False)
    flags = [], ["--keep-duplicates"], ["--drop-duplicates"]
    skipped = [json.loads(command(log, *SETTINGS, "--json", *f)[1])["skipped"] for f in flags]
    assert skipped == [1, 0, 2]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--speed", "-3"], "--speed must be positive"),
        (["--speed", "25kmh"], "--speed: must be a number"),
        (["--delay-cost", "nan"], "--delay-cost must be finite"),
        (["--capacity", "0"], "--capacity must be a whole number"),
        (["--max-wait", "-1"], "--max-wait must be zero or more"),
        (["--hours", "late"], "--hours must be like"),
        (["--hours", "03:00-04:00"], "check --hours"),
        (["--depot", "Portland"], "--depot must be a latitude"),
        (["--depot", "-122.65,45.52"], "--depot must be a latitude"),
        (["--time-column", "placed"], "placed"),
        (["--hours", "Mon 9-12, 11-14"], "--hours must be spans that do not overlap"),
        (["--vans", "0"], "--vans must be a whole number"),
        (["--prep-time", "20", "--promise", "15"], "--promise must be longer than"),
        (["--current", "often"], "--current must be Q,T"),
        (["--while-shut", "keep"], "--while-shut must be"),
        (["--report", "out.csv"], "--report must be a file that ends in"),
        (["--report", "nowhere/out.html"], "does not exist"),
        (["--plot", "out.txt"], "--plot must be a file that ends in"),
        (["--plot", "nowhere/out.png"], "does not exist"),
        (["--keep-duplicates", "--drop-duplicates"], "not allowed with"),
        (["--colour"], "unrecognized"),
    ],
)
def test_a_mistake_gets_one_line(command, log, words, message):
    status, out, err = command(log, *SETTINGS, *words)
    assert (status, out, len(err.splitlines())) == (2, "", 1)
    assert message in err


def test_a_missing_file_or_setting_gets_one_line(command, log):
    for words in ([log.with_name("gone.csv"), *SETTINGS], [log.parent, *SETTINGS], [log], []):
        status, out, err = command(*words)
        assert (status, out, len(err.splitlines())) == (2, "", 1)


def test_the_input_is_never_overwritten(command, log):
    before, picture, page = log.read_bytes(), log.with_suffix(".png"), log.with_suffix(".html")
    os.link(log, picture)
    os.link(log, page)
    for output in (["--plot", log], ["--plot", picture], ["--report", page]):
        status, _, err = command(log, *SETTINGS, *output)
        assert status == 2
        assert "would overwrite" in err
    assert log.read_bytes() == before


def test_every_flag_is_offered_and_documented(command):
    def flags(text):
        return set(re.findall(r"--[a-z][a-z-]*", text))

    offered = flags(command("--help")[1]) - {"--help"}
    sources = [*PACKAGE.glob("orderlog/*.py"), *PACKAGE.glob("advice/*.py")]
    assert flags("".join(path.read_text(encoding="utf-8") for path in sources)) <= offered
    options = {*inspect.signature(read_orders).parameters, *inspect.signature(db.advise).parameters}
    options -= {"source", "min_orders", "progress", "reading", "policies"}
    assert {"--" + name.replace("_", "-") for name in options} <= offered
    assert offered <= flags((PACKAGE.parent / "chapters/command.md").read_text(encoding="utf-8"))


@pytest.mark.slow
def test_long_work_shows_progress_on_stderr_unless_quiet(command, log):
    synthetic_orders(days=5, orders_per_day=4500).to_csv(log, index=False)
    _, out, err = command(log, *SETTINGS, "--json", "--capacity", 3)
    assert json.loads(out)["orders"] > 20_000
    assert all(stage in err for stage in ("Reading", "Tuning", "Replaying"))
    assert command(log, *SETTINGS, "--json", "--capacity", 3, "--quiet")[1:] == (out, "")


def test_it_runs_as_a_module_on_a_console_without_unicode(log):
    words = [sys.executable, "-m", "dispatchbook", "advise", log, *SETTINGS]
    done = subprocess.run(
        words, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "ascii"}
    )
    assert done.returncode == 0, done.stderr
    assert b"Send a van" in done.stdout


def test_fit_map_is_registered(capsys):
    assert main(["fit-map", "--help"]) == 0
    assert "--out" in capsys.readouterr().out


def test_the_example_s_log_is_found_from_any_folder(command, log, monkeypatch):
    monkeypatch.chdir(log.parent)
    words = "data/synthetic_orders.csv", *SETTINGS, "--time-column", "x"
    assert "package's synthetic log" in (err := command(*words)[2]) and "'order_id'" in err
    Path("data").mkdir()
    Path(words[0]).write_text("mine,lat,lon\n1,45.5,-122.6\n")
    assert "'mine'" in command(*words)[2]
