"""The SSGA's parameters."""

from dataclasses import dataclass, fields

from mprlib import checks

MAX_POPULATION = 10_000
MAX_ITERATIONS = 10_000_000


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The options of ``ssga``. The defaults are the paper's (Section 4).

    The last four are not in the paper; changing one gives a variant of its algorithm.

    Attributes:
        population_size: ps, the most members that the population can have.
        p_c: The chance that a child comes from crossover rather than mutation.
        p_g: The chance that a repair step is greedy rather than random.
        p_m: The chance that mutation *keeps* a relay.
        p_bt: The chance that the better member wins a tournament.
        patience: Stop after this many generations without a new best solution.
        attempts: Stop filling the initial population after this many duplicates in a row.
        prune: ``False`` leaves out redundancy removal.
        distinct: ``False`` lets duplicates into the population.
        cost_aware: ``True`` makes the greedy step weigh new targets against cost.
        evaluations: Stop once this many solutions have been built, whatever ``patience`` says.
            The initial population counts, and is always finished.

    Raises:
        InputError: A value is outside its range.

    Example:
        >>> mprlib.Settings(p_m=0.5).patience
        500
    """

    population_size: int = 20
    p_c: float = 0.5
    p_g: float = 0.1
    p_m: float = 0.66
    p_bt: float = 0.8
    patience: int = 500
    attempts: int = 10
    prune: bool = True
    distinct: bool = True
    cost_aware: bool = False
    evaluations: int | None = None

    def __post_init__(self) -> None:
        checks.whole("population_size", self.population_size, 1, MAX_POPULATION)
        checks.whole("patience", self.patience, 0, MAX_ITERATIONS)
        checks.whole("attempts", self.attempts, 1, MAX_POPULATION)
        for field in fields(Settings):
            if field.name.startswith("p_"):
                checks.probability(field.name, getattr(self, field.name))
            elif field.type is bool:
                checks.flag(field.name, getattr(self, field.name))
        if self.evaluations is not None:
            checks.whole("evaluations", self.evaluations, 1, MAX_ITERATIONS)

    def finished(self, idle: int, built: int) -> bool:
        """The stop rule, after ``idle`` generations without a new best and ``built`` solutions."""
        return idle >= self.patience if self.evaluations is None else built >= self.evaluations


PAPER = Settings()
