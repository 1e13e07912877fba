"""Step: the principal profile of each variant that the paper's panels need, beside the main one."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hypnoflow.core.unsupported import why_unsupported
from hypnoflow.io.tables import write_table
from hypnoflow.waves.direction import correlation
from hypnoflow.waves.measures.record import Fit
from hypnoflow.waves.plan.layout import Layout
from hypnoflow.waves.plan.measures import MEASURES


def run(
    *,
    layouts: list[Path],
    fits: list[Path],
    varied_fits: list[Path],
    variants: list[str],
    subjects: list[str | None],
    band: str,
    simulated: bool,
    variant_profiles: Path,
    arrays: Path,
) -> None:
    """`varied_fits` has each variant's fits in turn, and for each the layouts in the order of `fits`.

    `arrays` gets, for each layout, the main profile and then the variants', each scaled to an SD of 1.
    """
    rows, saved = list[dict[str, Any]](), {}
    for index, (folder, subject) in enumerate(zip(layouts, subjects, strict=True)):
        layout, main = Layout.load(folder), Fit.load_all(fits[index]).get(band)
        if main is None or not variants:
            continue
        profiles = [main.profile / np.nanstd(main.profile)]
        for variant, varied in zip(variants, varied_fits[index :: len(fits)], strict=True):
            row = {"variant": variant, "subject": subject, "band": band}
            if (fit := Fit.load_all(varied).get(band)) is None:
                reason = why_unsupported([varied]) or "too few of its segments have a delay profile"
                rows.append(row | {"reason": reason})
                profiles.append(np.full_like(main.profile, np.nan))
                continue
            # A component's sign is arbitrary.
            profile = fit.profile * np.copysign(1, correlation(fit.profile, main.profile))
            profiles.append(profile / np.nanstd(profile))
            rows.append(
                row
                | {"n_profiles": fit.n_segments, "explained_variance": fit.explained_variance[fit.component]}
                | {"main_r": correlation(profile, main.profile)}
                | {
                    "reference_r": None
                    if layout.reference is None
                    else correlation(profile, layout.reference)
                }
            )
        saved[folder.name] = np.array(profiles)
    table = pd.DataFrame(rows, columns=MEASURES.columns_of("variant_profiles"))
    write_table(table, variant_profiles, simulated=simulated)
    np.savez(arrays, allow_pickle=False, **saved)
