"""The camera and the filter."""

from typing import Annotated, Literal, TypeAlias

from terrainview.settings.declare import Name, Position, Section, about, number

FilterMode: TypeAlias = Literal["off", "distance", "isotropic", "anisotropic"]


class Camera(Section, frozen=True):
    """Where the picture is taken from."""

    position: Annotated[Position, about("East, up and south of the origin.", "m")] = (0, 900, 0)
    yaw: Annotated[
        float, number(-1e6, 1e6, "Heading: 0 is north, 90 east.", "°", slider=(0, 360))
    ] = 0.0
    pitch: Annotated[float, number(-90, 90, "Angle above the horizon.", "°")] = -10.0
    fov: Annotated[float, number(0.01, 170, "Vertical field of view.", "°", slider=(10, 120))] = (
        50.0
    )
    view_distance: Annotated[
        float,
        number(
            1e3,
            3e8,
            "How far the ground is drawn; more from high up.",
            "m",
            log=True,
            slider=(1e3, 1e6),
        ),
    ] = 80_000.0


class Bookmark(Section, frozen=True):
    """A saved camera."""

    name: Name = "Bookmark"
    camera: Camera = Camera()


class Filter(Section, frozen=True):
    """How detail finer than a pixel is treated."""

    mode: Annotated[
        FilterMode,
        about(
            "off: point samples. distance: detail fades by distance alone. isotropic: by the "
            "pixel's footprint. anisotropic: filtered over the footprint's ellipse."
        ),
    ] = "anisotropic"
    terrain: Annotated[bool, about("Filter octaves, patterns and waves.")] = True
    textures: Annotated[bool, about("Filter the spectral layers.")] = True
    edges: Annotated[bool, about("Smooth silhouettes.")] = True
    variance: Annotated[
        bool, about("Anisotropic mode: light the slopes that were filtered away.")
    ] = True
    taps: Annotated[
        int, number(1, 32, "Anisotropic mode: most taps along the footprint's long axis.")
    ] = 12
    fade_start: Annotated[
        float, number(0.05, 4, "Footprint at which an octave starts to fade.", "cells", log=True)
    ] = 0.5
    fade_end: Annotated[
        float, number(0.05, 4, "Footprint at which an octave is gone.", "cells", log=True)
    ] = 1.0
    triangle_size: Annotated[
        float, number(2, 64, "Width of the mesh's triangles on rough ground.", "px", log=True)
    ] = 20.0
    cosine: Annotated[
        Literal["gaussian", "box", "smoothstep"],
        about(
            "How a cosine is filtered: by the reference's Gaussian, by the exact box (sinc), or "
            "by a smoothstep that imitates the box."
        ),
    ] = "gaussian"
