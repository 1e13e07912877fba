import numpy as np

from hypnoflow.waves.figures.deep_slices import DeepVolume


def test_a_nucleus_at_the_left_front_is_cut_and_drawn_at_the_top_left(rng):
    # As in the HCP's files, x runs from right to left.
    points_mm = rng.permutation(np.indices((11, 11, 5)).reshape(3, -1).T * (-2.0, 2, 3) + (10, -10, -6))
    centres_mm = np.array([(-6, 6, 3), (6, -6, 3)])
    members = np.linalg.norm(points_mm - centres_mm[:, np.newaxis], axis=2) < 2.9
    (cut,) = DeepVolume(points_mm, None).covering(members, 2, 3)
    assert cut.title == "z = 3 mm"
    picture = cut.filled(members, ["red", "blue"])
    rows, columns = np.nonzero((picture == (255, 0, 0)).all(axis=2))
    assert rows.max() < picture.shape[0] / 2
    assert columns.max() < picture.shape[1] / 2
    red, _, blue = cut.coloured(np.where(members[0], -5, np.nan), 5)[rows, columns].T
    assert (blue > red).all()
