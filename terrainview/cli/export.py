"""Write a region of the ground as a heightmap, maps or a mesh; or a material as a shader."""

import argparse

from terrainview.cli import options
from terrainview.errors import InputError
from terrainview.export import plan as planning
from terrainview.export.engines import ENGINES, PLAIN
from terrainview.export.region import Region
from terrainview.export.report import Report
from terrainview.export.run import export
from terrainview.export.shader.run import check_folder, export_shader, material_index
from terrainview.settings.declare import WORLD_LIMIT

_SHADER = "shader"


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_scene(parser)
    options.add_output(
        parser, f"the heights or the mesh: {', '.join(PLAIN.suffixes)}; or a shader's folder"
    )
    parser.add_argument(
        "--for",
        dest="engine",
        type=str.lower,
        choices=[*ENGINES, _SHADER],
        help="use an engine's format and conventions, and print the numbers for its importer; "
        "or, for shader, write a material as tiles, source and a web page",
    )
    parser.add_argument(
        "--material",
        metavar="NAME",
        help="with --for shader: the material's name, or its number from 0 (default: the first)",
    )
    parser.add_argument(
        "--size",
        type=options.integer(-(10**9), 10**9),
        metavar="N",
        help="samples on the longer side (default: 1025 or what the engine suits; 513 for a mesh)",
    )
    parser.add_argument(
        "--extent",
        type=options.real(*planning.EXTENTS),
        metavar="METRES",
        help="the side of a square region (default: 4096, or all of a heightmap)",
    )
    parser.add_argument(
        "--center",
        type=_point,
        default=(0.0, 0.0),
        metavar="X,Z",
        help="the region's centre, in metres east and south (default: 0,0)",
    )
    parser.add_argument(
        "--maps",
        type=_maps,
        default=(),
        metavar="LIST",
        help=f"also write these as PNG: any of {','.join(planning.MAPS)}, or all",
    )
    parser.add_argument(
        "--shared-range",
        action="store_true",
        help="spread 16-bit codes over the whole scene's heights, so that neighbouring regions "
        "match code for code",
    )
    parser.add_argument(
        "--print-size",
        type=options.real(*planning.PRINT_SIZES),
        default=planning.USUAL_PRINT_SIZE,
        metavar="MM",
        help="the longer side of an STL, in millimetres (default: %(default)g)",
    )


def run(arguments: argparse.Namespace) -> None:
    if arguments.engine == _SHADER:
        _shader(arguments)
    elif arguments.material is not None:
        raise InputError("--material: it belongs to --for shader; add that, or leave it out")
    else:
        _region(arguments)


def _shader(arguments: argparse.Namespace) -> None:
    for_regions = {
        "--size": arguments.size is not None,
        "--extent": arguments.extent,
        "--center": any(arguments.center),
        "--maps": arguments.maps,
        "--shared-range": arguments.shared_range,
        "--print-size": arguments.print_size != planning.USUAL_PRINT_SIZE,
    }
    if given := [flag for flag, value in for_regions.items() if value]:
        raise InputError(f"{given[0]}: it is for a region, and a shader is endless; leave it out")
    check_folder(arguments.output)
    scene = options.scene_of(arguments)
    index = material_index(scene, arguments.material)
    with options.progress("Exporting") as show:
        report = export_shader(scene, index, arguments.output, show)
    _print(report, "Import the tiles like this:")


def _region(arguments: argparse.Namespace) -> None:
    engine = ENGINES.get(arguments.engine, PLAIN)
    path = planning.with_suffix(arguments.output, engine)
    size = arguments.size
    if size is None:
        size = planning.default_size(engine, path.suffix.lower())
    planning.check_file(path, engine, size)
    scene = options.scene_of(arguments)
    region = planning.whole_map(scene, engine, size)
    if arguments.extent or any(arguments.center):
        extent = arguments.extent or planning.default_extent(scene)
        region = Region(arguments.center, extent, size)
    plan = planning.Plan(
        path, region, engine, arguments.maps, arguments.shared_range, arguments.print_size
    )
    with options.progress("Exporting") as show:
        report = export(scene, plan, show)
    _print(report, engine.where and f"In {engine.title}, {engine.where}:")


def _print(report: Report, heading: str) -> None:
    print(*(f"Wrote {file}" for file in report.files), sep="\n")
    if heading:
        print(heading)
    width = max(len(name) for name, _ in report.importer)
    print(*(f"  {name:<{width}}  {value}" for name, value in report.importer), sep="\n")
    for remark in report.remarks:
        print(remark)


def _point(text: str) -> tuple[float, float]:
    words = text.strip("[]() ").split(",")
    if len(words) != 2:
        raise argparse.ArgumentTypeError(f"'{text}' is not X,Z, such as 2000,-500")
    x, z = map(options.real(-WORLD_LIMIT, WORLD_LIMIT), words)
    return x, z


def _maps(text: str) -> tuple[str, ...]:
    names = {word.strip().lower() for word in text.split(",")}
    if unknown := names - {"all", *planning.MAPS}:
        raise argparse.ArgumentTypeError(
            f"'{min(unknown)}' is not a map; give any of {','.join(planning.MAPS)}, or all"
        )
    return tuple(name for name in planning.MAPS if names & {name, "all"})
