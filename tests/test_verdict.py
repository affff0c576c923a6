"""That each of the verdict's tests can fall every way, and that the record fits the protocol."""

from itertools import product

import numpy as np
import pandas as pd
import pytest

from mprlib.book import page
from mprlib.book.build.chapters import Chapter
from mprlib.experiments import ablation, contest
from mprlib.experiments.verdict import (
    accounts,
    briefs,
    paper,
    protocol,
    questions,
    revisions,
    robustness,
)
from mprlib.greedy import TIES
from mprlib.networks import LINK_RULES

YES, PARTLY, NO, OPEN = "replicated", "partly", "not replicated", "inconclusive"
RANGES, GRIDS, UNITS = [1, 2, 3, 4, 5, 6], [20, 18, 16, 14, 12, 10], 10
FLAT, RISING, PEAKED = [0] * 6, [0, 1, 2, 5, 20, 25], [2, 8, 16, 32, 0, 0]


def noise(*shape):
    return np.random.default_rng(0).normal(0, 0.01, shape)


def networks(by, greedy=RISING, ga=RISING, textbook=RISING, gap=0, at_optimum=99):
    """An experiment in which the SSGA saves the given per cents, from sparse to dense."""
    unit, settings = ("seed", RANGES) if by == "radio_range" else ("scenario", GRIDS)
    saved = {"ssga": FLAT, "greedy": greedy, "ga": ga, "ga-textbook": textbook}
    rows = [
        (setting, n, method, 100 / (1 - saved[method][i] / 100))
        for (i, setting), n, method in product(enumerate(settings), range(UNITS), saved)
    ]
    table = pd.DataFrame(rows, columns=[by, unit, "method", "Avg"])
    return table.assign(Avg=table["Avg"] + noise(len(table)), gap=gap, at_optimum=at_optimum)


def orders(by, greedy=RISING):
    table = networks(by, greedy).query("method in ['greedy', 'ssga']")
    return table.rename(columns={"seed": "order", "scenario": "order"})


def fields(gain):
    rows = product([0.2, 0.6], [10, 80], range(UNITS))
    table = pd.DataFrame(rows, columns=["ratio", "degree", "network"])
    return table.assign(gain=gain(table["ratio"], table["degree"]) + noise(len(table)))


def traffic(ssga=FLAT, uniform=FLAT):
    """Changes in duplicates at each range. Each grid has that of the shortest range."""
    places = [(f"Range {r}", 1, 10, r, r - 1) for r in RANGES]
    places += [(f"{g}×{g}", 2, g, 6, 0) for g in GRIDS[:-1]]
    change = {"ssga": ssga, "uniform": uniform}
    change |= dict.fromkeys(["greedy", "fewest-ssga", "fewest-uniform"], FLAT)
    rows = [
        (*place, trial, method, 100 + change[method][i])
        for (*place, i), trial, method in product(places, range(UNITS), change)
    ]
    columns = ["network", "experiment", "grid", "radio_range", "trial", "method", "duplicates"]
    table = pd.DataFrame(rows, columns=columns)
    return table.assign(duplicates=table["duplicates"] + noise(len(table)))


def variants(extra):
    names = [*ablation.VARIANTS, "Random restarts"]
    table = pd.DataFrame(extra + noise(UNITS, len(names)), columns=names)
    return table.assign(**{ablation.WHOLE: 0.0})


def rivals(**gaps):
    gaps = {"ssga": 1, "ssga-tuned": 1, "multistart": 2, "hill-climbing": 2} | gaps
    gaps = {"annealing": 2, "tabu": 2} | gaps
    rounds = [contest.OWN_STOP, contest.EQUAL_EVALUATIONS, contest.EQUAL_TIME]
    table = pd.DataFrame(
        product(rounds, range(UNITS), gaps), columns=["round", "network", "method"]
    )
    return table.assign(
        kind="Hard", evaluations=9, gap=table["method"].map(gaps) + noise(len(table))
    )


def encodings(listed):
    sizes = [listed, 8, 64]
    columns = {"encoding": ["list", "packed", "cells"], "bytes": sizes, "seconds": sizes}
    return pd.DataFrame(columns).assign(radio_range=6)


def costs(multistart=101, seconds=0.001):
    columns = {"method": ["ssga", "multistart"], "cost": [100, multistart]}
    return pd.DataFrame(columns).assign(experiment=1, setting=6, seconds=seconds)


def results(worst):
    labels = dict.fromkeys(["grid", "nodes", "radio_range", "scenario", "node"], 0)
    return pd.DataFrame({"method": ["greedy", "ssga"], "worst": [10, worst], **labels})


def grid(*gains):
    return pd.DataFrame({"radio_range": [6, 7], "gain": gains})


# A world in which the paper is right about everything, and the answer is always yes.
RIGHT = {
    ("experiment-1", "networks"): networks("radio_range"),
    ("experiment-2", "networks"): networks("grid"),
    ("experiment-1", "orders"): orders("radio_range"),
    ("experiment-2", "orders"): orders("grid"),
    ("experiment-1", "results"): results(10),
    ("experiment-2", "results"): results(10),
    ("baseline", "costs"): costs(),
    ("density", "fields"): fields(lambda ratio, degree: degree / 10),
    ("density", "grid"): grid(20, 25),
    ("rivals", "contest"): rivals(),
    ("ablation", "gaps"): variants(1),
    ("ablation", "operators"): variants(1),
    ("ablation", "encodings"): encodings(4),
    ("broadcast", "runs"): traffic([-5] * 6, [-5] * 6),
}
CAPPED = dict.fromkeys(["matches-ga", "ga-range", "ga-grid"], PARTLY)
FIRST, SECOND = ("experiment-1", "networks"), ("experiment-2", "networks")
FIELDS, RUNS, CONTEST = ("density", "fields"), ("broadcast", "runs"), ("rivals", "contest")


def outcomes(tables, halves_only=False):
    def load(*key):
        return tables[key]

    judged = pd.concat([paper.judge(load, halves_only), questions.judge(load)])
    return dict(zip(judged["key"], judged["outcome"], strict=True))


@pytest.fixture(scope="module")
def best():
    return outcomes(RIGHT)


def test_everything_can_hold_but_a_reconstruction_only_partly(best):
    assert {key: said for key, said in best.items() if said not in (YES, "yes")} == CAPPED


def both(outcome):
    return {"traffic": outcome, "objective": outcome}


@pytest.mark.parametrize(
    "name, table, changed",
    [
        (FIRST, networks("radio_range", greedy=[-1, 1, 2, 5, 20, 25]), {"matches-greedy": NO}),
        (FIRST, networks("radio_range", greedy=[0, 1, 2, 5, 25, 20]), {"every-step": "no"}),
        (FIRST, networks("radio_range", greedy=FLAT), {"greedy-range": NO}),
        (SECOND, networks("grid", greedy=RISING[::-1]), {"greedy-grid": NO}),
        (FIRST, networks("radio_range", ga=FLAT), {"ga-range": OPEN}),
        (SECOND, networks("grid", textbook=FLAT), {"ga-grid": OPEN}),
        (
            FIRST,
            networks("radio_range", ga=[-1] * 6, textbook=[-1] * 6),
            {"matches-ga": NO, "ga-range": NO},
        ),
        (SECOND, networks("grid", gap=2), {"parameters": PARTLY}),
        (SECOND, networks("grid", gap=2, at_optimum=10), {"parameters": NO}),
        (FIELDS, fields(lambda ratio, degree: ratio * degree), {"density": PARTLY}),
        (FIELDS, fields(lambda ratio, degree: ratio), {"density": NO}),
        (("density", "grid"), grid(20, 4), {"past-six": "no"}),
        (("baseline", "costs"), costs(100.05, 0.02), {"multistart-grids": "no", "fast": NO}),
        (("experiment-1", "results"), results(11), {"every-run": "no"}),
        (("ablation", "gaps"), variants(0), {"pruning": NO, "evolution": "not shown"}),
        (
            ("ablation", "operators"),
            variants(-1),
            {"mutation": "not shown", "crossover": "not shown"},
        ),
        (("ablation", "encodings"), encodings(20), {"packed-memory": "no", "packed-time": "no"}),
        (
            ("ablation", "encodings"),
            encodings(70),
            {"packed-memory": "no", "packed-time": "no", "memory": NO, "time": NO},
        ),
        (CONTEST, rivals(multistart=1), {"multistart-hard": "not shown"}),
        (CONTEST, rivals(tabu=1), {"equal-evaluations": "not shown", "equal-time": "not shown"}),
        (RUNS, traffic(*[[0, 0, 0, 0, 0, -9]] * 2), both(PARTLY)),
        (RUNS, traffic(*[[0, -9, -9, 0, 0, 0]] * 2), both(NO)),
        (RUNS, traffic(*[[0, 0, 0, 0, 9, -9]] * 2), both(OPEN)),
        (RUNS, traffic([-5] * 6, FLAT), both(OPEN)),
    ],
)
def test_other_evidence_changes_the_outcomes_that_rest_on_it(best, name, table, changed):
    assert outcomes(RIGHT | {name: table}) == best | changed


def revised(tables):
    def load(*key):
        return tables[key]

    judged = pd.concat(revisions.revise(m.judge(load), load) for m in (paper, questions))
    return judged.set_index("key")


def only_quicker():
    table = rivals()
    slower = (table["round"] == contest.EQUAL_EVALUATIONS) & (table["method"] == "tabu")
    return table.assign(gap=table["gap"].mask(slower, 0.5))


ORDERS = ("experiment-1", "orders")


@pytest.mark.parametrize(
    "name, table, changed",
    [
        (ORDERS, orders("radio_range"), {}),
        (ORDERS, orders("radio_range", FLAT), {"greedy-range": NO}),
        (ORDERS, orders("radio_range", [-1, 1, 2, 5, 20, 25]), {"matches-greedy": NO}),
        (ORDERS, orders("radio_range", [0, 1, 2, 5, 25, 20]), {"every-step": "no"}),
        (("experiment-2", "orders"), orders("grid", FLAT), {"greedy-grid": NO}),
        (RUNS, traffic(*[[0, 0, 0, 9, 9, -9]] * 2), both(NO)),
        (RUNS, traffic(*[[0, 0, 0, 0, 9, -9]] * 2), {}),
        (RUNS, traffic(*[[0, 0, 0, 9, -9, -9]] * 2), {}),
        (
            ORDERS,
            orders("radio_range", [0, 0, 0, 32, 0, 0]),
            {"greedy-range": NO, "every-step": "no"},
        ),
        (FIRST, networks("radio_range", ga=PEAKED, textbook=PEAKED), {"ga-range": NO}),
        (CONTEST, only_quicker(), {"equal-time": "not shown"}),
    ],
)
def test_a_revised_test_keeps_the_first_outcome_beside_its_own(name, table, changed):
    first, now = outcomes(RIGHT | {name: table}, True), revised(RIGHT | {name: table})
    assert now["outcome"].to_dict() == first | changed
    marked = now[now["why"] != ""]
    assert len(marked) == 10 and marked["first_test"].to_dict().items() <= first.items()


@pytest.mark.parametrize(
    "saved, outcome",
    [
        (PEAKED, NO),
        ([11, 14, 19, 25, 0, 0], NO),
        ([0, 0, 0, 0, 30, 0], NO),
        ([0, 0, 0, 30, 30, 1], NO),
        ([0, 0, 0, 30, 0, 30], NO),
        ([0, 0, 0, 30, 20, 11], NO),
        ([20, 0, 0, 0, 0, 30], NO),
        ([0, 1, 2, 5, 25, 20], YES),
        ([0, 0.5, 0, 0, 10, 20], YES),
    ],
)
def test_a_saving_widens_only_if_its_rise_lasts(saved, outcome):
    table = pd.DataFrame(saved + noise(UNITS, 6))
    assert paper.widens({"greedy": table}, "").outcome == outcome


def scattered():
    """Range ÷ side moves the saving by five points, but the networks differ by more."""
    table = fields(lambda ratio, degree: degree + 12.5 * ratio)
    return table.assign(gain=table["gain"] + 10 * table["network"])


def test_a_difference_that_is_not_clear_is_not_absent():
    row = revised(RIGHT | {FIELDS: scattered()}).loc["density"]
    assert (row["first_test"], row["outcome"]) == (YES, PARTLY)


def test_in_a_world_where_the_paper_is_wrong_every_one_of_todays_tests_fails():
    losing = [2, 8, 16, 32, -1, -1]
    rows = {"greedy": losing, "ga": losing, "textbook": losing, "gap": 2, "at_optimum": 40}
    wrong = {
        FIRST: networks("radio_range", **rows),
        SECOND: networks("grid", **rows),
        ORDERS: orders("radio_range", losing),
        ("experiment-2", "orders"): orders("grid", losing),
        ("experiment-1", "results"): results(10),
        ("experiment-2", "results"): results(11).assign(grid=12),
        ("baseline", "costs"): costs(100, 0.011),
        FIELDS: fields(lambda ratio, degree: ratio),
        ("density", "grid"): grid(20, 20),
        CONTEST: rivals(multistart=1, tabu=1),
        ("ablation", "gaps"): variants(0),
        ("ablation", "operators"): variants(0),
        ("ablation", "encodings"): encodings(64),
        RUNS: traffic(),
    }
    said = revised(wrong)["outcome"]
    assert len(said) == 26 and set(said) == {NO, "no", "not shown"}


def test_a_single_row_or_seed_settles_no_trend():
    first = RIGHT[FIRST]
    assert outcomes(RIGHT | {FIRST: first.query("seed == 0")})["greedy-range"] == OPEN
    assert outcomes(RIGHT | {FIRST: first.query("seed == 0")})["matches-greedy"] == OPEN
    assert outcomes(RIGHT | {FIRST: first.query("seed == 0")})["parameters"] == OPEN
    one_row = outcomes(RIGHT | {FIRST: first.query("radio_range == 6")})
    assert one_row["greedy-range"] == one_row["every-step"] == "not testable"


def test_one_greedy_run_serves_every_seed_and_a_ga_only_its_own():
    table = RIGHT[FIRST].query("method == 'ssga' or seed == 0 or (method == 'ga' and seed < 4)")
    assert paper.savings(table, "radio_range", "ga").shape == (4, 6)
    saved = paper.savings(table, "radio_range", "greedy")
    assert saved.to_numpy() == pytest.approx(np.tile(RISING, (UNITS, 1)), abs=0.1)


def test_the_level_allows_for_every_test_that_is_made(monkeypatch):
    made = ["the analysis of variance"]
    for module in (paper, questions):
        monkeypatch.setattr(
            module, "difference", lambda v: made.append(v) or protocol.difference(v)
        )
    outcomes(RIGHT)
    assert 30 < len(made) <= protocol.MOST_TESTS


def test_the_t_test_by_hand():
    # The mean is 2 and its standard error 1. With one degree of freedom, t follows Cauchy's law.
    found = protocol.difference([1, 3])
    assert (found.mean, found.p) == pytest.approx((2, 1 - 2 * np.arctan(2) / np.pi))
    sides = [protocol.difference(v).side for v in ([1, 3], [-2, -2], [0, 0], [5])]
    assert sides == [0, -1, 0, 0]


def test_an_outcome_that_flips_is_inconclusive_only_beside_a_comparable_record():
    table = pd.DataFrame({"key": ["steady", "flips", "new"], "outcome": YES})
    rows = product(["steady", "flips"], [1, 2], ["first", "cheapest"])
    record = pd.DataFrame(rows, columns=["key", "seed", "tie"]).assign(outcome=[YES] * 7 + [NO])
    settled = robustness.settle(table, record, comparable=True)
    assert settled["outcome"].tolist() == [YES, OPEN, YES]
    assert settled.loc[1, ["other_seeds", "other_ties"]].tolist() == ["2 of 2", "1 of 2"]
    assert robustness.settle(table, record, comparable=False)["outcome"].tolist() == [YES] * 3


@pytest.mark.parametrize(
    "usual, here, outcome",
    [
        (39, PARTLY, PARTLY),
        (39, OPEN, PARTLY),
        (36, PARTLY, PARTLY),
        (35, PARTLY, OPEN),
        (40, NO, OPEN),
    ],
)
def test_the_usual_outcome_stands_unless_this_build_ends_as_no_rerun_did(usual, here, outcome):
    reruns = [PARTLY] * usual + [OPEN] * (40 - usual)
    record = pd.DataFrame({"key": "claim", "tie": "first", "outcome": reruns})
    table = pd.DataFrame({"key": ["claim", "new"], "outcome": here})
    settled = robustness.settle(table, record, True, protocol.USUAL)
    assert settled["outcome"].tolist() == [outcome, here]
    counted = f"{reruns.count(outcome)} of 40"
    assert robustness.agreement(settled, record).tolist() == [counted, ""]


@pytest.mark.parametrize("usual, other", list(product([YES, PARTLY, NO, OPEN], repeat=2)))
def test_an_outcome_that_another_reading_changes_is_inconclusive_whichever_way(usual, other):
    table = pd.DataFrame({"key": ["linked", "unlinked"], "outcome": usual})
    record = table.assign(tie="first")
    settled = robustness.settle(table, record, True, protocol.USUAL, {"linked": other})
    assert settled["outcome"].tolist() == [usual if usual == other else OPEN, usual]
    alone = robustness.settle(table, record, False, protocol.USUAL, {"linked": other})
    assert alone["outcome"].tolist() == [usual, usual]


def test_a_network_has_one_vote_however_many_solvers_ran_on_it():
    row = revised(RIGHT | {RUNS: traffic([0, 0, 0, 0, 9, -9], [0, 0, 0, 9, 9, 9])}).loc["objective"]
    assert row["outcome"] == OPEN and "better on 1 and clearly worse on 1" in row["evidence"]


def test_an_account_gives_the_outcome_and_folds_the_reruns():
    record = pd.DataFrame({"key": "fast", "tie": "first", "outcome": [YES] * 6 + [NO] * 4})
    row = {"key": "fast", "outcome": YES, "why": ""}
    table = pd.DataFrame([dict.fromkeys(["claim", "test", "evidence", "chapter"], "?") | row])
    settled = robustness.settle(table, record, True, protocol.USUAL)
    headline, folded = accounts.account(8, settled.iloc[0]).split("<details")
    assert "**Inconclusive**" in headline and "replicated in 6, not replicated in 4" in folded


def test_every_claim_has_its_evidence_in_brief():
    found = briefs.briefs(lambda *key: RIGHT[key])
    assert {*found, "values"} == set().union(*accounts.TOPICS.values())
    assert found["greedy-grid"] == "It saves 0, 1, 2, 5, 20, 25%"
    assert "fewer duplicates on 5 of 5 dense networks, more on 0" in found["traffic"]
    assert found["memory"].startswith("4 bytes, against 64")


def test_the_evidence_in_brief_has_no_timing_as_the_articles_pdf_is_compared_by_its_text():
    slower = {("baseline", "costs"): costs(seconds=0.002)}
    slower["ablation", "encodings"] = encodings(4).eval("seconds = 2 * seconds")
    assert briefs.briefs(lambda *key: (RIGHT | slower)[key]) == briefs.briefs(lambda *k: RIGHT[k])


def test_the_chapters_defaults_are_the_protocols():
    def defaults(chapter):
        return Chapter.read(chapter).values({})

    assert robustness.departures(defaults) == {}
    changed = robustness.departures(lambda chapter: defaults(chapter) | {"p_m": 0.5, "seed": 7})
    assert changed == {f"{chapter}.p_m": 0.5 for chapter in protocol.SIZES}


def test_the_record_has_every_seed_tie_and_claim(best):
    record = pd.read_csv(page.data("verdicts.csv"))
    rows = record[["seed", "tie", "key"]].itertuples(index=False, name=None)
    assert sorted(rows) == sorted(product(protocol.FRESH_SEEDS, TIES, best))
    links = pd.read_csv(page.data("verdicts-links.csv")).groupby(["seed", "rule"]).size()
    assert links.to_dict() == dict.fromkeys(product(protocol.LINK_SEEDS, LINK_RULES), 9)
