"""What `reportgen simulate` was asked to run: a shipped design, a design file or a study."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from reportgen.errors import InputError, did_you_mean
from reportgen.simulate.blocks import Experiment
from reportgen.simulate.design import Design, shipped_designs
from reportgen.simulate.plan import plan
from reportgen.study.limits import KEY_LIMITS
from reportgen.study.read import checked, open_source, read_toml

STUDY_NOTE = (
    "Each scenario is one group of the study. Lifetimes come from a piecewise constant hazard "
    "fitted to it, rounded up as its times are, and censoring from its reverse Kaplan–Meier curve. "
    "The true values are those of the rounded lifetimes. A limit that is not reached is infinite. "
    "At a landmark the beta product is judged in every trial, and the other methods among those "
    "with someone still at risk. The model is itself an estimate, so another trial of the same "
    "design could give figures that differ by several percentage points."
)


@dataclass(frozen=True)
class Simulation:
    title: str
    seed: int
    experiments: list[Experiment]
    notes: Sequence[str]  # on what is simulated
    warnings: Sequence[str] = ()  # on what is not
    design: Design | None = None
    shipped: str | None = None  # the design's name, if it has published tables
    one_sided: frozenset[str] = frozenset()  # scenarios


def open_simulation(
    name: str, replicates: int | None, seed: int | None, methods: Sequence[str]
) -> Simulation:
    """The arguments, where given, take the place of the file's own settings."""
    KEY_LIMITS["replicates"].check(replicates or 0, f"--replicates is {replicates or 0:,}")
    shipped = shipped_designs()
    path = shipped.get(name, Path(name))
    if not path.is_file():
        raise InputError(
            f"{name!r} is neither a file nor a shipped design.{did_you_mean(name, shipped)} Give a "
            f"design file, a study file, or one of {', '.join(shipped)}."
        )
    if path.suffix.lower() != ".toml" or {"data", "analysis"} & set(values := read_toml(path)):
        return _of_study(path, replicates, seed, methods)
    design = checked(Design, values, name)
    seed = design.seed if seed is None else seed
    try:
        experiments = plan(design, replicates=replicates, seed=seed, methods=methods)
    except InputError as error:
        raise InputError(f"{name}: {error}") from error
    published = name if name in shipped else None
    return Simulation(design.title, seed, experiments, design.notes, (), design, published)


def _of_study(
    path: Path, replicates: int | None, seed: int | None, methods: Sequence[str]
) -> Simulation:
    # Imported here, so that a design starts without the readers of data files.
    from reportgen.analysis.coverage import plan_group
    from reportgen.analysis.workload import prepare_all
    from reportgen.load import load_study, warn

    options = {"seed": seed, "methods": list(methods) or None}
    source = open_source(path, {key: value for key, value in options.items() if value is not None})
    experiments: list[Experiment] = []
    warnings: list[str] = []
    one_sided: set[str] = set()
    loaded = load_study(source)
    warn(loaded)
    for trial in prepare_all(loaded, source.study.seed):
        trials = replicates or trial.settings.coverage_replicates
        for group in trial.tables:
            found = plan_group(trial, group, trials, any_size=True, every_method=bool(methods))
            experiments += found.experiments
            warnings += [f"{trial.settings.name}: {group}: {each}" for each in found.facts.gaps()]
            if trial.settings.sides != "two-sided":
                one_sided |= {each.scenario for each in found.experiments}
    if not experiments:
        raise InputError("\n".join([f"{path} has no group that can be simulated.", *warnings]))
    title, seed = source.study.report.title, source.study.seed
    return Simulation(
        title, seed, experiments, [STUDY_NOTE], warnings, one_sided=frozenset(one_sided)
    )
