"""The shapes of a map's blank or level regions, given as masks."""

from collections.abc import Iterator

import numpy as np

from terrainview.arrays import Array
from terrainview.formats.repair.fill import fill_voids

_JUDGED_SIDE = 512  # samples
_LEAST_AREA, _LEAST_CONTACT = 0.01, 0.1  # of the map, or else of its shorter side along the edge
_STRAIGHT = 0.2  # of the shorter side


def stride_of(grid: Array) -> int:
    """The step between the samples that a map is judged by."""
    return int(max(grid.shape) - 1) // _JUDGED_SIDE + 1


def thinned(grid: Array) -> Array:
    return grid[:: stride_of(grid), :: stride_of(grid)]


def bank_of(mask: Array) -> Array:
    """The samples next to a region."""
    grown = mask.copy()
    for view in (grown, grown.T):
        view[1:] |= view[:-1]
        view[:-1] |= view[1:]
    return np.asarray(grown & ~mask)


def edge_regions(mask: Array) -> Iterator[tuple[tuple[slice, ...], Array, int]]:
    """Each sizeable region at the map's edge: a box, its mask there, and its length of edge."""
    from scipy import ndimage

    if not (mask[[0, -1]].any() or mask[:, [0, -1]].any()):
        return
    labels, _ = ndimage.label(mask)
    contacts = np.bincount(np.r_[labels[0], labels[-1], labels[1:-1, 0], labels[1:-1, -1]])
    boxes = ndimage.find_objects(labels, len(contacts) - 1)
    for label in np.flatnonzero(contacts[1:]) + 1:
        box = tuple(slice(max(side.start - 1, 0), side.stop + 1) for side in boxes[label - 1])
        region = labels[box] == label
        long = contacts[label] >= _LEAST_CONTACT * min(mask.shape)
        if np.count_nonzero(region) >= max(16, 0 if long else _LEAST_AREA * mask.size):
            yield box, region, int(contacts[label])


def at_edge(mask: Array) -> Array:
    found = np.zeros_like(mask)
    for box, region, _ in edge_regions(mask):
        found[box] |= region
    return found


def largest_share(mask: Array) -> float:
    """The share of a mask that its largest piece has."""
    from scipy.ndimage import label

    return float(np.bincount(label(mask)[0][mask]).max() / mask.sum())


def is_straight(bank: Array, ground: Array) -> Array:
    """Which of a bank's samples lie on a long side of the ground's convex hull, as a cut's do."""
    from scipy.spatial import ConvexHull

    rows = np.flatnonzero(ground.any(axis=1))
    ends = np.r_[ground[rows].argmax(axis=1), ground.shape[1] - 1 - ground[rows, ::-1].argmax(1)]
    corners = np.c_[np.r_[rows, rows], ends] - 0.5
    hull = ConvexHull(np.concatenate([corners + step for step in np.ndindex(2, 2)]))
    lengths = np.linalg.norm(np.subtract(*hull.points[hull.simplices.T]), axis=1)
    sides = hull.equations[lengths > _STRAIGHT * min(ground.shape)]
    return np.asarray((np.argwhere(bank) @ sides[:, :2].T + sides[:, 2] > -2).any(axis=1))


def nearer_to(votes: Array, bank: Array, shape: tuple[int, ...]) -> Array:
    """Where, on a grid of `shape` over the same ground, the nearby bank mostly votes yes."""
    from scipy.ndimage import gaussian_filter

    if votes.mean() > 0.75:  # a few cliffs do not divide a coast
        return np.ones(shape, bool)
    step = 2 * stride_of(bank)
    yes, total = np.zeros((2, *bank[::step, ::step].shape), np.float32)
    for counts, weights in ((yes, votes), (total, 1)):
        np.add.at(counts, tuple(axis // step for axis in np.nonzero(bank)), weights)
    share = gaussian_filter(yes, 2) / np.where(total, gaussian_filter(total, 2), np.nan)
    fill_voids(share)
    rows, columns = (np.arange(n) * old // n for n, old in zip(shape, share.shape, strict=True))
    return np.asarray((share > 0.5)[rows][:, columns])
