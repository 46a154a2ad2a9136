"""Joins every item's verdicts into results/verdicts.csv."""

from typing import Any

import pandas as pd

from replicate.compare.verdicts import COLUMNS
from replicate.files import write_atomically
from replicate.pipeline.locations import VERDICTS


def run(job: dict[str, Any]) -> None:
    # As text, so that a published 0.0500 keeps its digits.
    parts = [pd.read_csv(path, dtype=str, keep_default_na=False) for path in job["inputs"]]
    verdicts = pd.concat(parts) if parts else pd.DataFrame(columns=COLUMNS)
    write_atomically(VERDICTS, verdicts.to_csv(index=False, lineterminator="\n"))
    print(
        pd.crosstab(
            verdicts["paper"].to_numpy(), verdicts["verdict"].to_numpy(), rownames=["paper"], colnames=[""]
        )
    )
