"""Where the hypertexture rocks stand."""

from functools import lru_cache

import numpy as np

from terrainview.arrays import Array
from terrainview.settings.rocks import Rock
from terrainview.terrain.field import Field


@lru_cache(maxsize=2)
def rock_spheres(field: Field, rocks: tuple[Rock, ...]) -> Array:
    """Centre and radius (N, 4) of each rock, resting on the ground."""
    x, z, radius, lift = np.array([(*rock.position, rock.radius, rock.lift) for rock in rocks]).T
    return np.column_stack([x, field.height(x, z) + lift * radius, z, radius])
