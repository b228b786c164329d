"""What `bench --live` and `measure --flight` share: the flight that the viewer would make."""

import argparse
from pathlib import Path

import moderngl

from terrainview.cli import options
from terrainview.errors import InputError
from terrainview.gpu.context import is_software
from terrainview.scene.scene import Scene
from terrainview.viewer.quality import Tier, tier_for


def add_height(parser: argparse.ArgumentParser, flag: str) -> None:
    parser.add_argument(
        "--height",
        type=options.real(0.3, 100_000),
        metavar="METRES",
        help=f"with {flag}: fly this high above the ground (default: as the scene's camera is)",
    )


def refuse_without(arguments: argparse.Namespace, flag: str, *names: str) -> None:
    """Refuse these flags if the one that they belong to is missing."""
    for name in () if getattr(arguments, flag) else names:
        if getattr(arguments, name) is not None:
            word, owner = (f"--{each.replace('_', '-')}" for each in (name, flag))
            raise InputError(f"{word}: it belongs to {owner}; add that, or leave {word} out")


def as_in_the_viewer(
    scene: Scene, source: str, arguments: argparse.Namespace, ctx: moderngl.Context
) -> tuple[Scene, Tier]:
    """The scene with the filter that the viewer would start with, and the tier that gives it."""
    tier = tier_for(str(ctx.info["GL_RENDERER"]), is_software(ctx))
    if Path(source).suffix.lower() == ".toml" or scene.pattern.kind == "file":
        return scene, tier
    chosen = {key: value for key, value in arguments.set if key.startswith("filter")}
    return tier.applied_to(scene).replace(chosen), tier
