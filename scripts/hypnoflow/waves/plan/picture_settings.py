"""The keys of `waves:` that say on what anatomy the figures are drawn. They change no number."""

from typing import Annotated

from pydantic import Field

from hypnoflow.core.settings import SHORT, File, Name, OneOrMore, Settings
from hypnoflow.io.standard_cortex import SurfaceName
from hypnoflow.io.templates import TemplateFile

NUCLEUS_GROUPS = ("thalamic_nuclei", "brainstem_nuclei", "forebrain_nuclei")


class PictureSettings(Settings):
    registered_to: SurfaceName | None = None
    """A standard surface with which `spheres` are in register. Maps on a coarser mesh are then interpolated
    onto it for pictures, in place of `inflated`."""
    flat: Annotated[OneOrMore[File], Field(max_length=2)] | None = None
    """The flattened cortex, left and right, in the plane of x and y. A standard surface brings its own."""
    task_positive: Annotated[dict[Name, OneOrMore[str]], SHORT] = {}
    """The regions to outline on the flattened cortex, each with its areas in `atlas`."""
    anatomy: TemplateFile | None = None
    """The image under slices of the subcortex, in the space of the CIFTI voxels: a file, or `mni152`."""
    thalamic_nuclei: OneOrMore[str] = (
        *("anterior", "mediodorsal", "ventral_lateral", "ventral_posterior", "anterior_pulvinar", "pulvinar"),
        *("lateral_geniculate", "medial_geniculate"),
    )
    """The `structures` that are outlined on slices of the thalamus."""
    thalamus_lags: Annotated[OneOrMore[float], Field(max_length=5)] = (-5.0, -2.2, 1.4, 5.0)
    """When those slices are drawn, from the global peak. The peak of the primary auditory area is added."""
    brainstem_nuclei: OneOrMore[str] = (
        *("dorsal_raphe", "median_raphe", "pedunculopontine", "ventral_tegmental_area", "locus_coeruleus"),
    )
    """The `structures` that are outlined on slices at `early_lag`."""
    forebrain_nuclei: OneOrMore[str] = ("nucleus_basalis", "accumbens", "substantia_nigra")
    """The `structures` that are outlined on slices at the global peak."""
