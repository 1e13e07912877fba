"""The config file and presets, as typed models."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import (
    AfterValidator,
    Field,
    TypeAdapter,
    ValidationError,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    create_model,
    model_validator,
)

from hypnoflow.core.errors import Fault, InputError
from hypnoflow.core.settings import SHORT, OneOrFew, OneOrMore, Settings
from hypnoflow.io.settings import ReadSettings
from hypnoflow.study.analysis import Simulation
from hypnoflow.study.claims import Claim
from hypnoflow.study.contrasts import Contrast
from hypnoflow.study.downloads import Download
from hypnoflow.study.exclusions import Exclusions
from hypnoflow.study.models import ModelSettings
from hypnoflow.study.panels import Panel
from hypnoflow.study.procedure import Procedure

NAME_PATTERN = r"[A-Za-z0-9][A-Za-z0-9_.-]*"
Model = TypeVar("Model", bound=Settings)


def _safe_name(name: str) -> str:
    if not re.fullmatch(NAME_PATTERN, name) or name.casefold() in ("index.html", "logs"):
        raise ValueError("it names a folder, so use letters, digits, '-', '_' and '.', and not 'logs'")
    return name


def _no_folder_twice(datasets: dict[str, Any]) -> dict[str, Any]:
    first: dict[str, str] = {}
    for name in datasets:
        if (other := first.setdefault(name.casefold().rstrip("."), name)) != name:
            raise ValueError(f"'{other}' and '{name}' would share a folder on many file systems; rename one")
    return datasets


class Sweep(Settings):
    """The values to try for one setting. A plain list stands for `values`."""

    values: Annotated[tuple[Any, ...], Field(min_length=1), SHORT]
    """The values, each as it would be written for the setting itself."""
    reason: str = ""
    """Why this range is worth trying."""
    phrase: str | None = None
    """How sentences name a value, such as `a band of {} Hz`."""

    @model_validator(mode="before")
    @classmethod
    def _from_a_list(cls, given: Any) -> Any:
        if not isinstance(given, Mapping | list | tuple):
            raise ValueError("needs a list of values, such as [1.0, 1.5]")
        return given if isinstance(given, Mapping) else {"values": given}


def _preset_or_sweeps(given: Any, validate: ValidatorFunctionWrapHandler) -> Any:
    """Validate by the one form that is meant, so that an error does not speak of the other."""
    if isinstance(given, Mapping):
        return TypeAdapter(dict[str, Sweep]).validate_python(given)
    if given not in ("preset", None):
        raise ValueError("is 'preset', or settings with their values, such as {evoked.pcist.k: [1.0, 1.5]}")
    return validate(given)


class DatasetConfig(Settings):
    """One set of recordings. It also takes a block of settings for each of its analyses."""

    recordings: str | None = None
    """The recordings sheet, TSV, CSV or xlsx."""
    bids: str | None = None
    """A BIDS folder or fMRIPrep's derivatives, in place of `recordings`."""
    select: dict[str, OneOrMore[str]] = {}
    """The BIDS files to use, by entity, such as `{task: rest, space: MNI152NLin2009cAsym}`. `none` stands for
    files without that entity."""
    folder: str | None = None
    """A folder laid out as HCP's, Neurotycho's or BIDS, in place of `recordings`."""
    exclude: Exclusions = ()
    """The recordings to leave out, each by its labels or its file and with a reason, such as
    `[{subject: '07', run: '2', reason: it moved}]`."""
    download: Download | None = None
    optional: bool = False
    """Skip the dataset, with a notice, while its sheet or folder is absent."""
    how_to_get: str | None = None
    """A sentence on where the recordings come from, which is printed while the dataset is skipped."""
    simulate: Simulation | None = None
    """Simulated recordings of the first analysis, in place of `recordings`."""
    keep_simulated: bool = True
    """With `false`, simulated electrophysiology and each recording's intermediates go once they have been
    read, unless `keep_work` is set."""
    preset: str | None = None
    """A paper's analyses, settings, contrasts and claims, from `config/presets/`."""
    analyses: OneOrMore[str] | None = None
    """The analyses to run; by default the preset's."""
    procedure: Procedure = "calibrated"
    """Whose rules and tests fill the tables and figures: ours, which are calibrated on real noise, or the
    `paper`'s. Claims are judged by both in either case."""
    read: ReadSettings = ReadSettings()
    """What the files do not say."""
    clean: dict[str, Any] | None = None
    """How electrophysiology is cleaned before the analyses. `null` switches a preset's cleaning off."""
    contrasts: Annotated[dict[str, Contrast | None], SHORT] = {}
    """Comparisons and regressions by name, beside the preset's. The same name replaces a preset's, and
    `null` removes it. With none that apply, the sheet's conditions are compared."""
    models: Annotated[dict[str, ModelSettings], SHORT] = {}
    """Mixed models by name, each with a formula over the sheet's columns, such as
    `{adjusted: condition * sex + age}`."""
    headline: OneOrFew[str] | None = None
    """The measures that the summary reports first, whatever their p, and that the pages show of each
    contrast. By default they are the preset's, or else the analysis's."""
    sensitivity: Annotated[dict[str, Sweep] | Literal["preset"] | None, WrapValidator(_preset_or_sweeps)] = (
        None
    )
    """Other values to try, by dotted key, such as `{evoked.pcist.k: [1.0, 1.5]}`. `preset` tries the choices
    that the preset names as open. A dataset may have up to 1,000 variants."""
    sensitivity_grid: bool = False
    """Try every combination of those values, and not one at a time."""
    panel_variants: bool = True
    """Run the variants that panels of the preset's paper need, such as Gu's profile without filters. With
    `false` they cost no time, and those panels are n/a."""

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if sum(one is not None for one in (self.recordings, self.bids, self.folder, self.simulate)) != 1:
            raise ValueError("needs just one of 'recordings', 'bids', 'folder' and 'simulate'")
        if self.select and not (self.bids or self.folder):
            raise ValueError("'select' picks BIDS files; to leave out a sheet's rows, use 'exclude'")
        if self.download and (self.simulate or (self.recordings and not self.download.into)):
            raise ValueError("'download' needs 'bids' or 'folder'; or 'recordings', with 'download.into'")
        return self


class StudyConfig(Settings):
    """The top level of a config file. Paths are relative to the file that names them."""

    results: str = "results"
    """The folder for all results."""
    seed: Annotated[int, Field(ge=0, le=10**40)] = 0
    """The source of all random numbers."""
    datasets: Annotated[
        dict[Annotated[str, AfterValidator(_safe_name)], Any],
        Field(min_length=1),
        SHORT,
        AfterValidator(_no_folder_twice),
    ]
    """The datasets by name."""
    keep_work: bool = False
    """Keep the large intermediates, such as registered runs, so that later steps can rerun without them being
    made again."""
    download: bool = False
    """Fetch the downloads that are `on_request`. `hypnoflow run --download` sets this, and so does
    `snakemake --config download=true`."""
    container: str | None = None
    """The image, built from `snakemake --containerize`, in which `--sdm conda apptainer` runs the jobs."""


class Preset(Settings):
    citation: str
    cohort: str | None = None
    """Which of the analysis's simulated cohorts stands for the paper's."""
    analyses: tuple[str, ...]
    clean: dict[str, Any] = {}
    contrasts: dict[str, Contrast] = {}
    headline: tuple[str, ...] = ()
    claims: dict[str, Claim] = {}
    panels: dict[str, Panel] = {}
    """The paper's panels of this cohort, by their names in the paper and in its order."""
    sensitivity: dict[str, Sweep] = {}
    paper: dict[str, dict[str, Any]] = {}
    """For each analysis, the settings that hold only under the paper's procedure."""
    paper_contrasts: dict[str, Contrast] = {}
    """The contrasts that join or replace `contrasts` under the paper's procedure."""


def with_blocks(model: type[Model], blocks: Mapping[str, Any]) -> type[Model]:
    """Return a subclass of the model with one more optional key for each analysis, of the given type."""
    fields: dict[str, Any] = {name: (kind | None, None) for name, kind in blocks.items()}
    return create_model(model.__name__, __base__=model, __doc__=model.__doc__, **fields)


def validated(model: type[Model], values: Any, file: Path, at: str = "") -> Model:
    """Validate values against a model, or raise InputError with a line for each key that is wrong.

    `file` is the file that the values come from, and `at` is their dotted key within it.
    """
    try:
        return model.model_validate(values, context=file)
    except ValidationError as errors:
        problems: dict[str, str] = {}
        for error in errors.errors():
            keys = [at, *(key for key in error["loc"] if isinstance(key, str) and "[" not in key)]
            problems.setdefault(".".join(filter(None, keys)), _explain_error(error))
    raise InputError.of(
        Fault(problem, f"{file}: {key}" if key else str(file)) for key, problem in problems.items()
    )


def _explain_error(error: Any) -> str:
    """Reword one of pydantic's errors for someone who is editing a YAML file."""
    if cause := error.get("ctx", {}).get("error"):
        return str(cause)
    if error["type"] == "less_than_equal":
        return f"the limit is {error['ctx']['le']:,.15g}, got {str(error['input'])[:60]!r}"
    if error["type"] == "missing":
        return "needs two values, like [0, 1]" if isinstance(error["loc"][-1], int) else "is required"
    message = "expected keys with values" if error["type"] in ("model_type", "dict_type") else error["msg"]
    message = message.replace("a valid tuple", "a list").replace("Tuple", "The list")
    if error["type"] == "too_long":
        return f"has {len(error['input']):,} items, and the limit is {error['ctx']['max_length']:,}"
    return f"{message[0].lower()}{message[1:]}, got {str(error['input'])[:60]!r}"
