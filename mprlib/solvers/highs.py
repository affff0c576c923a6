"""Call HiGHS so that Ctrl-C works. It ignores signals, so a long solve gets a process of its own.

This file is also that process's program, which is why it imports mprlib only where it must.
"""

import os
import pickle
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor, wait

import numpy as np
from scipy.optimize import LinearConstraint, milp

Outcome = tuple[list[int] | None, float, bool]
PATIENCE = 2.0  # seconds in our own process, which saves most solves the cost of starting another


def minimise(costs: np.ndarray, rule: LinearConstraint, deadline: float) -> Outcome:
    """Minimise ``costs @ x`` over the binary x that obey ``rule``, until ``deadline``.

    Return the chosen columns (``None`` if it has none yet), a bound, and whether they are proved.
    """
    seconds = max(0.0, deadline - time.monotonic())
    if seconds <= 2 * PATIENCE:
        return _solve(costs, rule, seconds)
    first = _solve(costs, rule, PATIENCE)
    return first if first[2] else _solve_elsewhere(costs, rule, deadline)


def _solve(costs: np.ndarray, rule: LinearConstraint, seconds: float) -> Outcome:
    found = milp(
        costs,
        constraints=rule,
        integrality=np.ones(len(costs)),
        bounds=(0, 1),
        options={"mip_rel_gap": 0, "time_limit": seconds},
    )
    if found.status > 1:  # 0 is optimal, 1 is out of time
        raise RuntimeError(f"HiGHS failed: {found.message}")
    chosen = None if found.x is None else np.flatnonzero(found.x > 0.5).tolist()
    return chosen, max(0.0, found.mip_dual_bound or 0.0), found.status == 0


def _solve_elsewhere(costs: np.ndarray, rule: LinearConstraint, deadline: float) -> Outcome:
    from mprlib.parallel import checkpoint

    command, pipe = [sys.executable, "-P", __file__], subprocess.PIPE
    with (
        subprocess.Popen(command, stdin=pipe, stdout=pipe, start_new_session=True) as child,
        ThreadPoolExecutor(1) as reader,
    ):
        try:
            assert child.stdin and child.stdout
            pickle.dump((costs, rule, deadline), child.stdin)
            child.stdin.flush()
            answer = reader.submit(child.stdout.read)
            while not wait([answer], timeout=0.1).done:
                checkpoint()
        finally:
            child.kill()
    if not answer.result():
        raise RuntimeError("HiGHS's process ended without an answer")
    return pickle.loads(answer.result())


def _serve() -> None:
    reply = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever HiGHS prints must not get into the reply
    costs, rule, deadline = pickle.load(sys.stdin.buffer)
    # Our input closes when the parent dies, however it dies.
    threading.Thread(target=lambda: (os.read(0, 1), os._exit(1)), daemon=True).start()
    with reply:
        pickle.dump(_solve(costs, rule, max(0.0, deadline - time.monotonic())), reply)


if __name__ == "__main__":
    _serve()
