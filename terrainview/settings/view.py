"""The camera, its recorded path, and the filter."""

from typing import Annotated, Literal, TypeAlias

from terrainview.settings.declare import Name, Position, Section, about, items, number

FilterMode: TypeAlias = Literal["off", "distance", "isotropic", "anisotropic"]

MAX_WAYPOINTS = 3001  # about 0.4 MB of a scene's file
LONGEST_FLIGHT = 3600.0  # seconds

_Position: TypeAlias = Annotated[Position, about("East, up and south of the origin.", "m")]
_Yaw: TypeAlias = Annotated[
    float, number(-1e6, 1e6, "Heading: 0 is north, 90 east.", "°", slider=(0, 360))
]
_Pitch: TypeAlias = Annotated[float, number(-90, 90, "Angle above the horizon.", "°")]
_Fov: TypeAlias = Annotated[
    float, number(0.01, 170, "Vertical field of view.", "°", slider=(10, 120))
]


class Camera(Section, frozen=True):
    """Where the picture is taken from."""

    position: _Position = (0, 900, 0)
    yaw: _Yaw = 0.0
    pitch: _Pitch = -10.0
    fov: _Fov = 50.0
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


class Waypoint(Section, frozen=True):
    """Where the camera is at one moment of a flight."""

    at: Annotated[float, number(0, LONGEST_FLIGHT, "Time since the flight began.", "s")] = 0.0
    position: _Position = (0, 900, 0)
    yaw: _Yaw = 0.0
    pitch: _Pitch = -10.0
    fov: _Fov = 50.0


class Recording(Section, frozen=True):
    """A flight that was recorded in the viewer, and that a video follows."""

    smoothing: Annotated[
        float, number(0, 3, "Jerks that are briefer than this are smoothed away.", "s")
    ] = 0.3
    waypoints: Annotated[
        tuple[Waypoint, ...], items(0, MAX_WAYPOINTS, "The path, in the order of time.")
    ] = ()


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
