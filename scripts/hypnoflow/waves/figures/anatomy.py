"""The part of the catalogue that follows the waves through the senses and below the cortex."""

from hypnoflow.plot.gallery import Drawing
from hypnoflow.waves.figures import nuclei, sense_maps, senses, subcortex
from hypnoflow.waves.figures.results import Results

_LEVELS = "Mean ± SD over positions, with the slope on the areas' levels."
_SLICES = (
    "Colour is z of the average wave where FDR q is below 0.05, interpolated between voxels. Times count "
    "from the global peak. The left of the brain is on the left, and its front at the top or right."
)

DRAWINGS: list[Drawing[Results]] = [
    Drawing(
        "sense_maps",
        "Delays within each sense",
        "Close-ups of the principal profile on the flattened cortex. Each sense has a scale of its own.",
        sense_maps.sense_maps,
    ),
    Drawing(
        "hierarchies",
        "Delay within the senses",
        f"{_LEVELS} With waves.eccentricity, visual areas are split into fovea and periphery.",
        senses.hierarchies,
    ),
    Drawing(
        "trajectories",
        "The wave's path through each sense",
        "Colour is when the average wave peaks, from the global peak. A sense's positions are split into "
        "five equal groups by that time, and a short path leads through them from the first one's middle "
        "to the last one's.",
        sense_maps.trajectories,
    ),
    Drawing(
        "somatotopy",
        "Delay by part of the body",
        "The principal profile on the flattened cortex, and its mean ± SD over each part's positions.",
        sense_maps.somatotopy,
    ),
    Drawing(
        "flat_map",
        "Delays on the flattened cortex",
        "The principal profile, with the task-positive regions outlined.",
        sense_maps.flat_map,
    ),
    Drawing("gradient_levels", "The reference map within the senses", _LEVELS, senses.gradient_levels),
    Drawing(
        "thalamus",
        "Thalamus and cortex during the wave",
        f"{_SLICES} The auditory peak is that of the primary auditory area.",
        nuclei.thalamus,
    ),
    Drawing(
        "top_down_thalamus", "Thalamus and cortex during the opposite wave", _SLICES, nuclei.top_down_thalamus
    ),
    Drawing("brainstem", "The brainstem early in the waves", _SLICES, nuclei.brainstem),
    Drawing("forebrain", "Forebrain and midbrain at the global peak", _SLICES, nuclei.forebrain),
    Drawing(
        "deactivated",
        "The deactivated part of each nucleus",
        "The outline is the atlas's nucleus, at its largest section. The counts are of the whole nucleus.",
        nuclei.deactivated,
    ),
    Drawing(
        "subcortex",
        "Below the cortex",
        "A line or row is a structure's mean over its voxels. A dashed line is that of its deactivated part, "
        "whose voxels were chosen for their dip at 0 s.",
        subcortex.subcortex,
    ),
]
# Electrodes have no surface and no voxels, but an atlas may name their regions.
ONLY_OF_BOLD = [
    one.name for one in DRAWINGS if one.name not in ("hierarchies", "gradient_levels", "subcortex")
]
