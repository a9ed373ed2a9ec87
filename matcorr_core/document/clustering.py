"""Order the rows of a square matrix so that alike ones are neighbours."""

import numpy as np
from scipy.cluster import hierarchy
from scipy.spatial.distance import pdist

from matcorr_core.arrays import FloatArray
from matcorr_core.document.heatmap import Tree

#: Optimal leaf ordering takes cubic time.
_MOST_LEAVES_TO_POLISH = 250


def cluster(matrix: FloatArray) -> Tree:
    """Ward's clustering of the rows, by Euclidean distance, with the stronger end first."""
    distances = pdist(matrix)
    merges = hierarchy.linkage(distances, "ward", optimal_ordering=len(matrix) <= _MOST_LEAVES_TO_POLISH)
    order = hierarchy.leaves_list(merges)
    if np.abs(matrix).sum(axis=1)[order] @ np.linspace(-1, 1, len(order)) > 0:
        order = order[::-1]
    tallest = merges[-1, 2] or 1.0
    # Each cluster's (position, height), the leaves first. SciPy's own layout recurses, and overflows on long chains.
    tops = [(float(position), 0.0) for position in np.argsort(order)]
    links = []
    for left, right, distance, _ in merges:
        one, other, height = tops[int(left)], tops[int(right)], distance / tallest
        links.append([one, (one[0], height), (other[0], height), other])
        tops.append(((one[0] + other[0]) / 2, height))
    return Tree(order.tolist(), np.array(links))


def cluster_signs(signs: FloatArray, effects: FloatArray) -> Tree:
    """Cluster on the signs, as the paper does, with the effects just strong enough to break ties."""
    return cluster(signs + 1e-3 * np.nan_to_num(effects))
