"""Measure rvgd over HTTP beside OMPL, and write tables and plots. Run it with `make bench`."""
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
from bench.report import Report, replace_block
from bench.sections import clutter, fleet, halls, lengths, load, planners, resolutions, speed

SECTIONS = {module.__name__.rpartition(".")[2]: module for module in
            (speed, lengths, planners, resolutions, halls, fleet, load, clutter)}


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
    add("--quick", action="store_true", help="two maps of each family, and fewer repeats")
    add("--worlds", type=seed_range, metavar="[FIRST:]END",
        help="the seeds of the clutter worlds (default: 2000, or 100 with --quick)")
    add("--page", type=path, metavar="FILE", help="refresh the sections' tables in this page")
    add("--daemon", type=path, required=True, help="the rvgd to measure")
    add("--ompl", type=path, required=True, help="the program built from bench/peer")
    add("--out", type=path, required=True, help="the folder for tables, plots and failed worlds")
    add("--cache", type=path, required=True, help="the folder that keeps OMPL's lengths")
    return parser


def machine(args: argparse.Namespace, bench: Bench) -> str:
    models = [line.partition(":")[2].strip() for line in
              pathlib.Path("/proc/cpuinfo").read_text().splitlines() if "model name" in line]
    version = subprocess.check_output([bench.binary, "--version"], text=True).strip()
    maps = ", ".join(f"{len(members)} {family}" for family, members in bench.families().items())
    folders = sorted({(path if path.is_dir() else path.parent).name for path in args.maps or []})
    return (f"{version} on {len(os.sched_getaffinity(0))} cores of "
            f"{models[0] if models else platform.machine()}, "
            f"{platform.freedesktop_os_release()['PRETTY_NAME']}. "
            f"Maps: {maps} ({', '.join(folders) or 'generated'})."
            + (" Quick mode." if args.quick else ""))


def main() -> int:
    parser = command_line()
    args = parser.parse_args()
    if unknown := set(args.sections) - set(SECTIONS):
        parser.error(f"no section {', '.join(unknown)}: choose from {', '.join(SECTIONS)}")
    try:
        chosen = problems.load(args.maps) if args.maps else problems.generated()
        page = args.page.read_text() if args.page else None
    except (OSError, ValueError) as error:
        parser.error(str(error))
    bench = Bench(args.daemon.resolve(), Ompl(args.ompl.resolve(), args.cache), chosen, args.out,
                  args.quick, args.worlds or range(100 if args.quick else 2000))
    bench.out.mkdir(parents=True, exist_ok=True)

    texts, faults = [machine(args, bench)], []
    print(texts[0], flush=True)
    for name in args.sections or SECTIONS:
        print(f"\n## {name}\n", flush=True)
        began = time.monotonic()
        try:
            report = SECTIONS[name].run(bench)
        except RuntimeError as error:  # the other sections still have figures to give
            report = Report(blocks=[f"Failed: {error}"], faults=[f"{name}: {error}"])
        print(f"{report.markdown()}\n\n({time.monotonic() - began:.0f} s)", flush=True)
        texts += [f"## {name}", report.markdown()]
        faults += report.faults
        (bench.out / "report.md").write_text("\n\n".join(texts) + "\n")
        if page:
            page = replace_block(args.page.read_text(), name, report.markdown())
            args.page.write_text(replace_block(page, "machine", texts[0]))
            (args.page.parent / "plots").mkdir(exist_ok=True)
            for plot in report.plots:
                shutil.copy(bench.out / "plots" / plot, args.page.parent / "plots")
    print(f"\nWritten to {bench.out / 'report.md'}", *faults, sep="\n")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
