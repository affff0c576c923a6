"""The conclusions of notebooks/questions.ipynb."""

from mprlib.experiments.contest import EQUAL_EVALUATIONS, EQUAL_TIME, LOCAL_SEARCHES
from mprlib.experiments.verdict.protocol import LEVEL


def answer(run, says):
    said = run.table("questions", "verdict").set_index("key").outcome
    assert (said[["evolution", "mutation"]] == "yes").all()
    unshown = ["crossover", "multistart-hard", "equal-evaluations", "equal-time"]
    assert (said[unshown] == "not shown").all()
    assert (said[["multistart-grids", "past-six"]] == "no").all()
    gain = run.table("grid", "density").set_index("radio_range").gain
    assert gain[gain.index > 6].max() < gain[6] / 5


answer.scramble = "outcome"


def notes(run, says):
    keys = run.table("questions", "verdict").set_index("letter").key
    assert keys[["A", "F", "G"]].tolist() == ["every-run", "equal-evaluations", "equal-time"]
    lost = run.data("verdicts.csv").query("key == 'every-run'").outcome == "no"
    says(f"{lost.sum()} of the {len(lost)} reruns")
    large = run.data("contest.csv").query("kind == 'Hard'")
    large = large[large["round"].isin([EQUAL_EVALUATIONS, EQUAL_TIME])]
    large = large[large.method.isin(LOCAL_SEARCHES)]
    says(f"on {large.networks.max()} networks")
    assert len(large) == 6 and (large.p < LEVEL).all() and (large.extra < 0).all()
