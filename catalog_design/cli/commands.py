"""The commands and their options."""

from collections.abc import Callable
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

import catalog_design
from catalog_design.cli.exits import refuse
from catalog_design.cli.terminal import progress_line
from catalog_design.model import Fault

app = typer.Typer(add_completion=False, context_settings={"help_option_names": ["-h", "--help"]})

ModelArgument = Annotated[
    Path, typer.Argument(metavar="MODEL", help="A workbook, or a folder of CSV files.")
]
OutputOption = Annotated[
    Path | None,
    typer.Option(
        "--output",
        "-o",
        metavar="REPORT.xlsx",
        help="The report. By default NAME.report.xlsx, beside the model.",
    ),
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print the result as one JSON object.")]
ForceOption = Annotated[
    bool, typer.Option("--force", help="Replace any file in a report's place, but never the input.")
]
TimeLimitOption = Annotated[
    float | None, typer.Option(metavar="S", help="Seconds. By default the workbook's, or 60.")
]


class Method(StrEnum):
    auto = "auto"
    milp = "milp"
    resize = "resize"


MethodOption = Annotated[
    Method, typer.Option(help="Search and prove, the plain exact MILP, or plain resizing.")
]
GapOption = Annotated[
    float | None,
    typer.Option(metavar="G", help="Stop when proved this near the best; 0.01 is 1 %."),
]
SolverOption = Annotated[
    str | None, typer.Option(metavar="NAME", help="Send the MILPs to this solver of PuLP's.")
]


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"catalog-design {catalog_design.__version__}")
        raise typer.Exit


@app.callback()
def program(
    version: Annotated[
        bool,
        typer.Option("--version", help="Print the version.", callback=_show_version, is_eager=True),
    ] = False,
) -> None:
    """The lightest verified EN steel sections for a truss, a frame or a plate.

    Exit status: 0 for a passing design, 1 where there is none, 2 for bad input.
    """


@app.command()
def optimize(
    context: typer.Context,
    model: ModelArgument,
    output: OutputOption = None,
    as_json: JsonOption = False,
    time_limit: TimeLimitOption = None,
    gap: GapOption = None,
    method: MethodOption = Method.auto,
    solver: SolverOption = None,
    write_model: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save the exact MILP as .lp or .mps.")
    ] = None,
    threads: Annotated[int | None, typer.Option(metavar="N", help="Threads to search on.")] = None,
    force: ForceOption = False,
) -> None:
    """Choose the best sections that pass the checks. Ctrl-C keeps the best so far."""

    def search(path: Path) -> "catalog_design.Result":
        with progress_line() as progress:
            return catalog_design.optimize(
                path,
                method=method.value,
                time_limit=time_limit,
                gap=gap,
                solver=solver,
                threads=threads,
                write_model=write_model,
                progress=progress,
            )

    _run(search, model, output, as_json, force, context.obj)


@app.command()
def check(
    model: ModelArgument,
    output: OutputOption = None,
    as_json: JsonOption = False,
    force: ForceOption = False,
) -> None:
    """Verify the sections named in Groups."""

    _run(lambda path: catalog_design.check(path), model, output, as_json, force)


@app.command()
def analyze(
    context: typer.Context,
    model: ModelArgument,
    output: OutputOption = None,
    as_json: JsonOption = False,
    time_limit: TimeLimitOption = None,
    force: ForceOption = False,
) -> None:
    """Find the load multipliers, limit curves and histories of the sections named in Groups."""

    def study(path: Path) -> "catalog_design.Result":
        return catalog_design.analyze(path, time_limit=time_limit)

    _run(study, model, output, as_json, force, context.obj)


@app.command()
def batch(
    models: Annotated[
        list[Path], typer.Argument(metavar="MODEL_OR_FOLDER...", help="Models, or folders of them.")
    ],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FOLDER", help="For reports and the summary.")
    ],
    variants: Annotated[
        Path | None, typer.Option(metavar="TABLE", help="Run each row of this table of changes.")
    ] = None,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", help="Jobs at once. By default one per core.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
    ] = None,
    as_json: JsonOption = False,
    time_limit: TimeLimitOption = None,
    gap: GapOption = None,
    method: MethodOption = Method.auto,
    solver: SolverOption = None,
    threads: Annotated[
        int | None, typer.Option(metavar="N", help="For each job. By default its share of cores.")
    ] = None,
    timeout: Annotated[
        float | None,
        typer.Option(metavar="S", help="End a job after this. By default 1.5 time limits + 20 s."),
    ] = None,
    fresh: Annotated[bool, typer.Option("--fresh", help="Run finished jobs again too.")] = False,
    force: ForceOption = False,
) -> None:
    """Optimize many models, or variants of one. A rerun skips the jobs that have finished."""
    from catalog_design.batch import Options
    from catalog_design.cli.batching import run_jobs

    options = Options(
        method.value, time_limit, gap, solver, threads, timeout, jobs, scheduler, fresh, force
    )
    raise typer.Exit(run_jobs(models, output, variants, options, as_json))


@app.command()
def sections(
    catalog: Annotated[
        list[str] | None,
        typer.Argument(metavar="[CATALOG]", help="Such as SHS hot, or one size: RHS 200x100x8."),
    ] = None,
) -> None:
    """List the built-in catalogs, or the sections of one."""
    from catalog_design.cli.listing import list_sections

    raise typer.Exit(list_sections(" ".join(catalog or ())))


@app.command()
def new(
    model: Annotated[Path, typer.Argument(metavar="MODEL.xlsx", help="A file to create.")],
    example: Annotated[
        str | None, typer.Option(metavar="NAME", help="Such as footbridge, portal or plate.")
    ] = None,
) -> None:
    """Write a commented template, or an example, to start a model from."""
    from catalog_design.cli.creating import create_model

    raise typer.Exit(create_model(model, example))


def _run(
    action: "Callable[[Path], catalog_design.Result]",
    model: Path,
    output: Path | None,
    as_json: bool,
    force: bool,
    launched: float | None = None,
) -> None:
    try:
        from catalog_design.cli.running import run_model

        status = run_model(action, model.expanduser(), output, as_json, force, launched)
    except MemoryError:
        status = refuse([Fault(f"'{model}' needs more memory than there is")], as_json)
    raise typer.Exit(status)
