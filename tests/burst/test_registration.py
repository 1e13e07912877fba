import numpy as np
from scipy import ndimage

from hypnoflow.burst import registration
from hypnoflow.burst.simulate import phantom
from hypnoflow.dsp.volumes import Volume, dice, foreground

RADII_MM = np.array([24.0, 28, 20])
GRID = phantom.field_of_view(RADII_MM, np.full(3, 2.0))
STANDARD = phantom.Head.standard(RADII_MM)
HEAD = Volume(ndimage.gaussian_filter(STANDARD.render(GRID, phantom.BOLD_LEVELS), 0.7), GRID)


def test_registration_undoes_a_planted_warp_and_repeats_itself(rng):
    registration.make_repeatable(rng)
    head, template = phantom.Head.draw(RADII_MM, rng), Volume(STANDARD.render(GRID, phantom.T1_LEVELS), GRID)
    brain, image = foreground(HEAD.values), Volume(head.render(GRID, phantom.T1_LEVELS), GRID)
    points_mm = GRID.points_mm(brain)
    first, second = (
        registration.register(template, image, brain, (20, 0)).apply(points_mm) for _ in range(2)
    )
    before, after = (
        np.linalg.norm(head.to_phantom(one) * RADII_MM[:, None] - points_mm, axis=0).mean()
        for one in (points_mm, first)
    )
    assert after < min(GRID.voxel_mm[0], before) / 2
    np.testing.assert_array_equal(first, second)


def test_a_built_template_has_the_mean_size_and_not_the_first_subjects(rng):
    registration.make_repeatable(rng)
    coarse = phantom.field_of_view(RADII_MM, np.full(3, 3.0))
    small, mean, large = (
        phantom.Head.standard(RADII_MM * scale).render(coarse, phantom.BOLD_LEVELS)
        for scale in (0.84, 0.92, 1)
    )
    built = (
        registration.build_template([Volume(small, coarse), Volume(large, coarse)], 2, (0,)).on(coarse).values
    )
    to_small, to_mean, to_large = (dice(built > 0.5, one > 500) for one in (small, mean, large))
    assert to_mean > max(0.9, to_small, to_large)
