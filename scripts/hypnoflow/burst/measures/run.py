"""The kernels applied to one clean run with its settings."""

from typing import ClassVar

import numpy as np
from scipy import ndimage

from hypnoflow.burst import first_level
from hypnoflow.burst.alternation import count_alternations
from hypnoflow.burst.asymmetry import means_and_spreads
from hypnoflow.burst.eeg_model import Lags, cross_correlate
from hypnoflow.burst.measures import preprocessing
from hypnoflow.burst.measures.carpet import PaperChoice, choose_as_paper, decompose, record_components
from hypnoflow.burst.measures.eeg import Marks, burst_marks
from hypnoflow.burst.measures.preprocessing import CleanRun
from hypnoflow.burst.measures.record import Measures
from hypnoflow.burst.measures.selection import select_course
from hypnoflow.burst.plan import conventions
from hypnoflow.burst.plan.rows import SheetRow
from hypnoflow.burst.plan.settings import FeatureSettings
from hypnoflow.burst.regions import band_power, hemisphere_mask, percent_change, rows_at, seed_spectrum
from hypnoflow.core.errors import UnavailableError
from hypnoflow.core.notes import Adapter, Notes
from hypnoflow.core.notices import Concern, Fallback
from hypnoflow.dsp.volumes import Volume, unmasked
from hypnoflow.group.controls import control_row
from hypnoflow.io.censoring import Censoring
from hypnoflow.io.settings import ReadSettings
from hypnoflow.io.text import find_name
from hypnoflow.stats.surrogates import phase_randomised
from hypnoflow.study.procedure import Procedure

_PROFILE_POINTS = 60
_MOST_DROPOUT = 0.5
EXCUSED = "it is selected for its strength alone, which sighs or repeated artefacts can have too"
_NO_BASELINE = "the images have lost their mean, so there is no percent change"


class RunMeasurer:
    """Adds the measures of one clean run to a record. Call `components` first."""

    procedure: ClassVar[Procedure] = "calibrated"

    def __init__(
        self,
        clean: CleanRun,
        settings: FeatureSettings,
        adapter: Adapter,
        measures: Measures,
        rng: np.random.Generator | None = None,
    ) -> None:
        self._clean, self._settings, self._adapter, self._found = clean, settings, adapter, measures
        self._rng = rng or np.random.default_rng(0)
        self._means, spreads = means_and_spreads(clean.series)
        self._has_baseline = np.median(self._means) > np.median(spreads)
        # One scale for the whole brain, as in FSL: a voxel's own mean would magnify the dim edge.
        self._percent = np.median(self._means) / 100 if self._has_baseline else np.median(spreads)
        self._component: np.ndarray | None = None
        self._component_z = np.empty(0)

    @property
    def _notes(self) -> Notes:
        return self._adapter.notes

    def components(self, chosen_pc: int | None, by_paper: PaperChoice | None = None) -> None:
        """Remove artefacts, find the components, select a time course or take the sheet's, and map it."""
        by_paper = by_paper or choose_as_paper(self._clean, self._settings)
        if self._clean.artefacts:
            self._remove_artefacts()
        clean, settings = self._clean, self._settings
        found = (by_paper.carpet is clean and by_paper.found) or decompose(clean, settings)
        candidate, is_selected, why, is_excused = select_course(
            clean.series, found, chosen_pc, settings, self._rng, clean.is_gradual, clean.timeline.volumes
        )
        self._found.of_run |= {"selection": why, "selected_paper": by_paper.is_selected}
        self._found.of_run["n_swings"] = count_alternations(candidate.course)
        self._add_control("phase_randomised", "two_state_share", candidate.shares)
        self._add_control("phase_randomised", "rise_skew", candidate.skews)
        self._found.images["mean"] = self._image(self._means)
        if by_paper.is_selected and not is_selected and chosen_pc is None:
            self._notes.flag(
                Concern.SELECTED_ONLY_BY_PAPER,
                "the paper's rule would select this run; see selection in recordings.tsv",
            )
        if is_excused:
            self._notes.flag(Concern.SELECTED_ONLY_BY_STRENGTH, EXCUSED)
        record_components(self._clean, found, candidate.pc if is_selected else None, self._found, self._notes)
        if is_selected:
            self._component = self._found.arrays["burst_course"] = candidate.course
            self._map_with_clusters(candidate.course)

    def further_measures(self, row: SheetRow, read: ReadSettings) -> None:
        """Add all that follows the selection, and note why any measure is n/a."""
        timeline, settings, notes = self._clean.timeline, self._settings, self._notes
        if timeline.fd_mm is None:
            notes.unavailable["correlation with motion"] = (
                "it needs preprocess: full, or framewise_displacement in confounds"
            )
        with notes.attempt("EEG model"):
            self.eeg(burst_marks(row, timeline, settings.eeg, read, notes, self.procedure))
        for name in settings.seeds:
            with notes.attempt(f"seed {name}"):
                self.seed(name)
        if settings.line_profile:
            with notes.attempt("line profile"):
                self.line_profile(np.array(settings.line_profile))

    def eeg(self, marks: Marks) -> None:
        """Compare the selected time course with the BOLD signal that the EEG's bursts predict."""
        timeline, settings = self._clean.timeline, self._settings.eeg
        volumes = timeline.volumes - timeline.span.start
        in_use = marks.bursts.reshape(len(timeline.span), -1)[volumes].astype(float)
        if (dropout_share := np.isnan(in_use).mean()) > _MOST_DROPOUT:
            raise UnavailableError("the EEG is mostly flat or missing, which would pass for suppression")
        share = 1 - np.nanmean(in_use)
        self._found.of_run |= {"suppression_share": share, "eeg_dropout_share": dropout_share}
        self._found.of_run["eeg_state"] = conventions.BURSTING if share else conventions.CONTINUOUS
        self._found.arrays |= marks.arrays | {"bursts": marks.bursts}
        if self._component is None or not 0 < share < 1:
            return
        lags = self._lags(marks.bursts, self._component, volumes)
        self._found.of_run |= {"eeg_r": lags.r[len(lags.lags_s) // 2], "eeg_peak_r": lags.r.max()}
        self._found.arrays |= {"lags_s": lags.lags_s, "lag_r": lags.r, "eeg_model": lags.model}
        self._found.of_run["map_r"] = first_level.neighbourhood_correlation(
            self._map(conventions.EEG_MAP, lags.model).z,
            self._component_z,
            self._clean.valid,
            settings.neighbourhood_radius,
            squares=self.procedure == "paper",
        )
        if (peak := lags.r.argmax()) in (0, len(lags.lags_s) - 1):
            raise UnavailableError("the correlation has no peak within burst.eeg.max_lag, so there is no lag")
        self._found.of_run["eeg_lag_s"] = lags.lags_s[peak]

    def seed(self, name: str) -> None:
        """Measure a region's mean signal and spectrum, and map it in a selected run."""
        clean, settings = self._clean, self._settings
        key = find_name(name, settings.regions)
        if clean.masks.atlas is None or key is None:
            raise UnavailableError(conventions.NO_ATLAS)
        side = hemisphere_mask(Volume(clean.masks.brain, clean.grid), settings.hemisphere)
        rows = (np.isin(clean.masks.atlas, settings.regions[key]) & side)[clean.valid]
        if not rows.any():
            raise UnavailableError("the run does not cover it")
        if not self._has_baseline:
            raise UnavailableError(_NO_BASELINE)
        percent = percent_change(clean.series[rows].mean(axis=0, dtype=float))
        self._found.arrays[f"percent_{name}"] = percent
        self._found.of_run[f"sd_{name}"] = percent.std(ddof=1)
        if self._component is not None:
            self._map(
                conventions.seed_map(name), percent, per=percent.std() if self.procedure == "paper" else 1
            )
        self._spectrum(name, percent)

    def line_profile(self, ends_mm: np.ndarray) -> None:
        """Keep the signal along a line between two points, in the cortex and at the ventricles' border."""
        clean = self._clean
        if not self._has_baseline:
            raise UnavailableError(_NO_BASELINE)
        points_mm = np.linspace(ends_mm[0], ends_mm[1], _PROFILE_POINTS).T
        rows = rows_at(Volume(clean.valid, clean.grid), points_mm)
        if (rows < 0).all():
            raise UnavailableError("burst.line_profile does not cross the brain")
        percent = 100 * (clean.series[rows] / self._means[rows, np.newaxis] - 1)
        cortex = clean.masks.cortex[clean.valid] @ clean.series / clean.masks.cortex[clean.valid].sum()
        self._found.arrays |= {"profile_points_mm": points_mm, "percent_of_cortex": percent_change(cortex)}
        self._found.arrays["profile_percent"] = np.where(rows[:, np.newaxis] < 0, np.nan, percent)
        if clean.masks.atlas is not None and (
            key := find_name(conventions.VENTRICLES, self._settings.regions)
        ):
            inside = np.isin(clean.masks.atlas, self._settings.regions[key])
            if (border := (inside & ~ndimage.binary_erosion(inside))[clean.valid]).any():
                self._found.arrays["percent_of_border"] = percent_change(
                    clean.series[border].mean(axis=0, dtype=float)
                )

    def _spectrum(self, name: str, percent: np.ndarray) -> None:
        timeline, settings = self._clean.timeline, self._settings.spectrum
        if settings.segment_volumes > (n_volumes := np.ptp(timeline.volumes) + 1):
            self._adapter.adapt(
                "spectrum.segment_volumes", f"the run has only {n_volumes}", Fallback.ALL_AVAILABLE
            )
        frequencies_hz, power = seed_spectrum(
            percent, timeline.volumes, timeline.tr_s, settings.segment_volumes
        )
        self._found.spectra += [
            {"region": name, "frequency_hz": frequency_hz, "power": value, "log_power": np.log10(value)}
            for frequency_hz, value in zip(frequencies_hz[1:], power[1:], strict=True)
        ]
        for band, band_hz in (("low", settings.low_band), ("high", settings.high_band)):
            if band_hz[1] > frequencies_hz[-1] + frequencies_hz[1] / 2:
                raise UnavailableError(f"burst.spectrum.{band}_band reaches above the Nyquist frequency")
            self._found.of_run[f"{band}_power_{name}"] = np.log10(band_power(frequencies_hz, power, band_hz))

    def _lags(self, bursts: np.ndarray, course: np.ndarray, volumes: np.ndarray) -> Lags:
        """Correlate the course with the EEG's model, and keep what its surrogates give as a control."""
        timeline, max_lag_s = self._clean.timeline, self._settings.eeg.max_lag
        courses = np.vstack([course, phase_randomised(course, self._settings.n_surrogates, self._rng)])
        lags = cross_correlate(bursts, courses, timeline.band_basis, volumes, timeline.tr_s, max_lag_s)
        self._add_control("phase_randomised", "eeg_r", lags.r[:, len(lags.lags_s) // 2])
        self._add_control("phase_randomised", "eeg_peak_r", lags.r.max(axis=1))
        return lags._replace(r=lags.r[0])

    def _remove_artefacts(self) -> None:
        self._clean = preprocessing.without_artefacts(self._clean, self._settings.min_df)
        named = preprocessing.name_artefacts(self._clean)
        self._found.of_run |= {"artefacts": named, "df": self._clean.timeline.basis.shape[1]}
        self._notes.flag(Concern.ARTEFACTS, f"artefacts were regressed out: {named}")

    def _map_with_clusters(self, course: np.ndarray) -> None:
        valid, settings = self._clean.valid, self._settings.clusters
        fit = self._map(conventions.COMPONENT_MAP, course, self._settings.n_surrogates)
        sizes = first_level.largest_clusters(fit, valid, settings.z)
        self._add_control("sign_flipped_regressor", "largest_cluster", sizes)
        self._keep_clusters(
            fit, first_level.clusters_beyond(fit, valid, settings.z, sizes[1:], settings.alpha)
        )

    def _keep_clusters(self, fit: first_level.Fit, clusters: np.ndarray) -> None:
        self._component_z = fit.z
        self._found.images["component_clusters"] = self._image(fit.z * clusters[self._clean.valid])
        self._found.of_run["n_cluster_voxels"] = clusters.sum()

    def _add_control(self, control: str, measure: str, values: np.ndarray) -> None:
        self._found.controls.append(control_row(control, measure, values[0], values[1:].astype(float)))

    def _map(
        self, name: str, regressor: np.ndarray, n_surrogates: int = 0, per: float = 1
    ) -> first_level.Fit:
        """Fit a regressor, and keep its maps. The slope for one SD of the regressor is divided by `per`."""
        series, timeline = self._clean.series, self._clean.timeline
        fit = first_level.fit_regressor(
            series,
            regressor,
            timeline.basis,
            timeline.volumes,
            n_surrogates,
            self._rng,
            prewhitens=self.procedure == "paper",
        )
        self._found.images |= {
            f"{name}_slope": self._image(fit.slope / self._percent / per),
            f"{name}_z": self._image(fit.z),
        }
        return fit

    def _image(self, values: np.ndarray) -> Volume:
        return Volume(unmasked(values, self._clean.valid), self._clean.grid)


def describe_run(clean: preprocessing.CleanRun, tsnr: Volume, measures: Measures) -> None:
    """Add the run's length, degrees of freedom, tSNR and motion to the measures."""
    timeline = clean.timeline
    measures.images["tsnr"] = tsnr
    measures.arrays["times_s"] = (timeline.volumes + 0.5) * timeline.tr_s
    measures.arrays["span_s"] = timeline.tr_s * np.array([timeline.span.start, timeline.span.stop])
    measures.of_run |= {
        name: measures.arrays[name]
        for name in ("mask_dice", "coverage", "orientation_score")
        if name in measures.arrays
    }
    if censoring := Censoring.from_arrays(measures.arrays):
        measures.of_run |= censoring.counts
    measures.of_run |= {
        "n_volumes": len(timeline.volumes),
        "tr_s": timeline.tr_s,
        "df": timeline.basis.shape[1],
        "n_invalid_voxels": np.sum(clean.masks.brain & ~clean.valid),
        "tsnr": np.nanmedian(tsnr.values[clean.valid]),
        "mean_fd_mm": np.nan if timeline.fd_mm is None else timeline.fd_mm[1:].mean(),
    }


def measure_run(
    clean: preprocessing.CleanRun,
    row: SheetRow,
    settings: FeatureSettings,
    read: ReadSettings,
    adapter: Adapter,
    measures: Measures,
    rng: np.random.Generator | None = None,
    by_paper: PaperChoice | None = None,
) -> None:
    """Add all measures that the run can give, and note why any other is n/a."""
    measurer = RunMeasurer(clean, settings, adapter, measures, rng)
    measurer.components(row.pc, by_paper)
    measurer.further_measures(row, read)
