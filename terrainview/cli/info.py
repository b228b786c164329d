"""`terrainview info`: the OpenGL driver and the presets, or a heightmap's facts."""

import argparse

from terrainview.cli import options, tables
from terrainview.errors import CHECK_HINT, InputError, MachineError
from terrainview.formats import report
from terrainview.formats.heightmap import AUTOMATIC, read_heightmap
from terrainview.gpu.context import is_software, own_context
from terrainview.scene.library import materials, presets
from terrainview.scene.scene import Scene
from terrainview.version import VERSION


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "heightmap",
        metavar="HEIGHTMAP",
        nargs="*",
        action=options.FirstAndTiles,
        help="a file, or tiles, to describe",
    )
    options.add_set(parser, "say how to read the file, such as heightmap.byte_order=big")
    parser.add_argument(
        "--check",
        action="store_true",
        help="draw test pictures and print a report for a bug; exit 1 if a picture differs",
    )
    tables.add_json(parser)


def run(arguments: argparse.Namespace) -> None:
    changes = options.changes_of(arguments)
    reading = Scene().replace(changes).heightmap
    for key in changes:
        if arguments.heightmap is None or key.partition(".")[0] != "heightmap":
            raise InputError(f"{key}: info takes only keys under 'heightmap.', with a HEIGHTMAP")
    if arguments.check:
        if arguments.heightmap is not None:
            raise InputError("--check tests the driver, and takes no HEIGHTMAP; leave one out")
        _check(arguments.json)
        return
    if arguments.heightmap is None:
        _describe_machine(arguments.json)
        return
    with options.progress("reading") as show:
        automatic = AUTOMATIC - {"exaggeration", *(key.partition(".")[2] for key in changes)}
        facts = read_heightmap(arguments.heightmap, reading, show, automatic).facts
    if arguments.json:
        tables.print_json(report.as_json(facts))
    else:
        print(report.as_text(facts))


def _check(as_json: bool) -> None:
    """Text is printed as it is found, so that a driver that crashes leaves half a report."""
    from terrainview.selftest import report as selftest

    found: dict[str, object] = {}
    results: dict[str, dict[str, object]] = {}

    def section(title: str, facts: dict[str, object]) -> None:
        found[title] = facts
        if not as_json:
            print(title, *(f"  {k:29}{v}" for k, v in facts.items()), sep="\n", flush=True)

    try:
        section("system", selftest.system())
        with own_context() as ctx:
            section("driver", selftest.driver(ctx))
            section("limits", selftest.limits(ctx))
        section("pictures", {})
        for name, passes, difference in selftest.verdicts():
            results[name] = {"ok": passes, "difference": difference}
            if not as_json:
                print(f"  {name:29}{'ok' if passes else 'DIFFERS'}: {difference}", flush=True)
    except MachineError as error:
        raise MachineError(str(error).removesuffix(CHECK_HINT).rstrip()) from None
    finally:
        passed = sum(result["ok"] is True for result in results.values())
        if as_json:
            tables.print_json({**found, "pictures": results, "ok": 0 < passed == len(results)})
    if passed < len(results):
        raise MachineError(
            f"{len(results) - passed} of {len(results)} pictures differ. Update the graphics "
            "driver; if that does not help, paste this report into a bug report."
        )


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
