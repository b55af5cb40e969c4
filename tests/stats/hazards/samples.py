import numpy as np
import pandas as pd
from hypothesis import strategies as st

from reportgen.stats.hazards.counts import event_counts
from reportgen.stats.hazards.risk_sets import cohort


def tied_trial(seed, size, scale=5):
    """Synthetic subjects with whole times, some of them 0."""
    rng = np.random.default_rng(seed)
    group, x = np.arange(size) % 2, rng.normal(size=size).round(2)
    life = rng.exponential(scale, size) * np.exp(0.4 * group - 0.5 * x)
    end = rng.uniform(0, 4 * scale, size)
    return pd.DataFrame(
        {
            "time": np.floor(np.minimum(life, end)),
            "event": (life <= end).astype(int),
            "group": group,
            "x": x,
            "stratum": rng.integers(0, 2, size),
            "level": rng.integers(0, 3, size),
        }
    )


# Down to one subject, one time, one group and no events.
tiny_trials = st.lists(
    st.tuples(st.integers(0, 3), st.integers(0, 1), st.integers(0, 1), st.integers(0, 2)),
    min_size=1,
    max_size=16,
).map(lambda rows: pd.DataFrame(rows, columns=["time", "event", "group", "stratum"]))


def counts_of(data, stratified=False, by="group", groups=2):
    stratum = data.stratum.to_numpy() if stratified else None
    time, event = data.time.to_numpy(float), data.event.to_numpy(bool)
    return event_counts(time, event, data[by].to_numpy(), groups, stratum)


def cohorts_of(data, covariates, stratified=False):
    parts = [part for _, part in data.groupby("stratum")] if stratified else [data]
    return [cohort(part.time, part.event, part[covariates]) for part in parts]
