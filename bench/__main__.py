"""Measure rvgd over HTTP beside release 0.1.0 and OMPL. Run it with `make bench`."""
import argparse
import os
import pathlib
import platform
import shutil
import subprocess
import sys
import time

from bench import problems
from bench.context import Bench
from bench.ompl import Ompl
from bench.report import replace_block, table
from bench.sections import (builds, clutter, drives, halls, lengths, load, obstacles, parking,
                            planners, resolutions, speed, zones)

SECTIONS = {module.__name__.rpartition(".")[2]: module for module in
            (speed, halls, builds, drives, parking, zones, obstacles, clutter, lengths, planners,
             resolutions, load)}
SUMMARISED = {"speed", "halls", "drives", "parking"}


def seed_range(text: str) -> range:
    first, _, end = text.rpartition(":")
    seeds = range(int(first or 0), int(end))
    if not seeds:
        raise ValueError(text)
    return seeds


def command_line() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="make bench BENCH=", description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog="sections:\n" + "".join(f"  {n:13}{m.__doc__}\n" for n, m in SECTIONS.items()))
    add, path = parser.add_argument, pathlib.Path
    add("sections", nargs="*", metavar="SECTION", help="the sections to run (default: all)")
    add("--maps", type=path, nargs="+", metavar="PATH",
        help="folders or NAME.queries.json files, beside their NAME.json (default: generated maps)")
    add("--parking", type=path, nargs="+", metavar="PATH",
        help="the same for the section `parking`, which is skipped without them")
    add("--scan", type=path, metavar="FILE", help="a ROS map's YAML file, for the section `builds`")
    add("--quick", dest="setting", action="store_const", const="quick", default="full",
        help="fewer maps and repeats")
    add("--tiny", dest="setting", action="store_const", const="tiny",
        help="so few that it shows only that the benchmark works")
    add("--worlds", type=seed_range, metavar="[FIRST:]END",
        help="the seeds of the clutter worlds (default: 2000, or 48 with --quick)")
    add("--page", type=path, nargs="+", default=[], metavar="FILE",
        help="refresh the <!-- bench:SECTION --> blocks of these pages")
    add("--daemon", type=path, required=True, help="the rvgd to measure")
    add("--release", type=path, required=True, help="the rvgd of release 0.1.0")
    add("--ompl", type=path, required=True, help="the program built from bench/peer")
    add("--out", type=path, required=True, help="the folder for tables, plots and failed worlds")
    add("--cache", type=path, required=True, help="the folder that keeps OMPL's costs")
    return parser


def machine(args: argparse.Namespace, bench: Bench) -> str:
    models = [line.partition(":")[2].strip() for line in
              pathlib.Path("/proc/cpuinfo").read_text().splitlines() if "model name" in line]
    version = subprocess.check_output([bench.binary, "--version"], text=True).strip()
    maps = ", ".join(f"{len(members)} {family}"
                     for family, members in bench.families(None).items())
    folders = sorted({(path if path.is_dir() else path.parent).name for path in args.maps or []})
    return (f"{version} on {len(os.sched_getaffinity(0))} cores of "
            f"{models[0] if models else platform.machine()}, "
            f"{platform.freedesktop_os_release()['PRETTY_NAME']}. "
            f"Maps: {maps} ({', '.join(folders) or 'generated'}). Setting: {args.setting}.")


def refresh(pages: list[pathlib.Path], name: str, text: str, plots: list[pathlib.Path]) -> None:
    for page in pages:
        if f"<!-- bench:{name} -->" not in page.read_text():
            continue
        page.write_text(replace_block(page.read_text(), name, text))
        for plot in plots:
            (page.parent / "plots").mkdir(exist_ok=True)
            shutil.copy(plot, page.parent / "plots")


def prepare(args: argparse.Namespace) -> Bench:
    for file in (*args.page, *([args.scan] if args.scan else [])):
        if not file.is_file():
            raise ValueError(f"{file} is not a file")
    args.out.mkdir(parents=True, exist_ok=True)
    return Bench(args.daemon.resolve(), args.release.resolve(),
                 Ompl(args.ompl.resolve(), args.cache),
                 problems.load(args.maps) if args.maps else problems.generated(),
                 problems.load(args.parking) if args.parking else [],
                 args.scan and args.scan.resolve(), args.out, args.setting, args.worlds)


def main() -> int:
    parser = command_line()
    args = parser.parse_args()
    if unknown := set(args.sections) - set(SECTIONS):
        parser.error(f"no section {', '.join(unknown)}: choose from {', '.join(SECTIONS)}")
    try:
        bench = prepare(args)
    except (OSError, ValueError) as error:
        parser.error(str(error))

    texts, faults, headlines = [machine(args, bench)], [], []
    print(texts[0], flush=True)
    for name in args.sections or SECTIONS:
        print(f"\n## {name}\n", flush=True)
        began = time.monotonic()
        try:
            report = SECTIONS[name].run(bench)
        except RuntimeError as error:  # the other sections still have figures to give
            print(f"Failed: {error}", flush=True)
            faults.append(f"{name}: {error}")
            continue
        print(f"{report.markdown()}\n\n({time.monotonic() - began:.0f} s)", flush=True)
        texts += [f"## {name}", report.markdown()]
        faults += report.faults
        headlines += report.headlines
        (bench.out / "report.md").write_text("\n\n".join(texts) + "\n")
        refresh(args.page, name, report.markdown(), [bench.out / "plots" / p for p in report.plots])
        refresh(args.page, "machine", texts[0], [])
    summary = table(["What", "rvgd", "Release 0.1.0", "OMPL's RRTConnect"], headlines)
    if SUMMARISED <= set(args.sections or SECTIONS):  # a summary comes from one run
        refresh(args.page, "summary", summary, [])
    print(f"\n{summary}\n\nWritten to {bench.out / 'report.md'}", *faults, sep="\n")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
