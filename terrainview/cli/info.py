"""`terrainview info`: the OpenGL driver and the presets, or a heightmap's facts."""

import argparse

from terrainview.cli import options, tables
from terrainview.errors import InputError
from terrainview.formats import report
from terrainview.formats.heightmap import read_heightmap
from terrainview.gpu.context import is_software, own_context
from terrainview.scene.library import materials, presets
from terrainview.scene.scene import Scene
from terrainview.version import VERSION


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("heightmap", metavar="HEIGHTMAP", nargs="?", help="a file to describe")
    options.add_set(parser, "say how to read the file, such as heightmap.byte_order=big")
    tables.add_json(parser)


def run(arguments: argparse.Namespace) -> None:
    changes = options.changes_of(arguments)
    reading = Scene().replace(changes).heightmap
    for key in changes:
        if arguments.heightmap is None or key.partition(".")[0] != "heightmap":
            raise InputError(f"{key}: info takes only keys under 'heightmap.', with a HEIGHTMAP")
    if arguments.heightmap is None:
        _describe_machine(arguments.json)
        return
    with options.progress("reading") as show:
        facts = read_heightmap(arguments.heightmap, reading, show).facts
    if arguments.json:
        tables.print_json(report.as_json(facts))
    else:
        print(report.as_text(facts))


def _describe_machine(as_json: bool) -> None:
    with own_context() as ctx:
        facts = {
            "version": VERSION,
            "driver": ctx.info["GL_RENDERER"],
            "vendor": ctx.info["GL_VENDOR"],
            "opengl": ctx.info["GL_VERSION"],
            "software": is_software(ctx),
            "presets": presets(),
            "materials": materials(),
        }
    if as_json:
        tables.print_json(facts)
        return
    for name, fact in facts.items():
        if isinstance(fact, bool):
            fact = "yes: pictures are drawn by the processor" if fact else "no"
        print(f"{name:10} {', '.join(fact) if isinstance(fact, list) else fact}")
