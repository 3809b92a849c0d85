"""The commands and their options."""

import json
import sys
from pathlib import Path
from typing import Annotated, Any

import pandas as pd
import typer

from relcore import comparison
from relcore.cli import terminal
from relcore.errors import AnalysisError, Fault, InputError, quoted
from relcore.examples import example, example_names, example_text
from relcore.formats.files import load
from relcore.sampling.options import RunOptions
from relcore.study import Study
from relcore.version import __version__

BAD_INPUT, NO_ANSWER = 2, 3

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)

File = Annotated[str, typer.Argument(metavar="FILE", help="A study file, or the name of an example.")]
Samples = Annotated[str | None, typer.Option(metavar="N", help="How many samples or years, such as 1e6.")]
Seed = Annotated[int | None, typer.Option(help="Repeats a run. By default a new one, which is printed.")]
Threads = Annotated[int | None, typer.Option(help="By default one per processor. It does not change the result.")]
Generator = Annotated[str | None, typer.Option(help="sfc64, a preset such as textbook, or 'lcg(a, c, m)'.")]
TargetCov = Annotated[float | None, typer.Option(help="Stop at this coefficient of variation, such as 0.01.")]
Json = Annotated[bool, typer.Option("--json", help="Print the whole result as JSON.")]


def _version(asked: bool) -> None:
    if asked:
        print(f"relcore {__version__}")
        raise typer.Exit


@app.callback()
def relcore(
    version: Annotated[bool, typer.Option("--version", callback=_version, is_eager=True, help="Show it.")] = False,
) -> None:
    """Reliability analysis for power and structural engineers. Try: relcore compare alancuma"""


@app.command()
def run(
    file: File,
    method: Annotated[str, typer.Option(help="analytic, monte_carlo, or another that the study has.")] = "analytic",
    samples: Samples = None,
    seed: Seed = None,
    threads: Threads = None,
    generator: Generator = None,
    target_cov: TargetCov = None,
    table: Annotated[list[str] | None, typer.Option(help="A table to show. Give it again for more.")] = None,
    rows: Annotated[int, typer.Option(min=1, help="The most rows to show of a table.")] = 25,
    as_json: Json = False,
) -> None:
    """Run one method on a study."""
    study, options = _open(file), _options(samples, seed, threads, generator, target_cov)
    with terminal.watching(study) as watch:
        result = study.run(method, **options | watch)
    if as_json:
        _print_json(result.to_dict())
        return
    terminal.show_indices(study, comparison.Comparison.of(result))
    terminal.show_tables(study, result, table or (), rows)
    terminal.show_warnings(result.warnings)


@app.command()
def compare(
    file: File,
    method: Annotated[list[str] | None, typer.Option(help="A method to compare. By default all that apply.")] = None,
    samples: Samples = None,
    seed: Seed = None,
    threads: Threads = None,
    generator: Generator = None,
    target_cov: TargetCov = None,
    as_json: Json = False,
) -> None:
    """Run a study's methods and show them side by side."""
    study, options = _open(file), _options(samples, seed, threads, generator, target_cov)
    with terminal.watching(study) as watch:
        found = comparison.compare(study, method, **options | watch)
    if as_json:
        _print_json(found.to_dict())
        return
    terminal.show_indices(study, found)
    terminal.say(found.verdict)
    terminal.show_warnings(found.warnings)


@app.command()
def examples(name: Annotated[str | None, typer.Argument(help="Print this one, to start your own from.")] = None) -> None:
    """List the worked examples, or print one."""
    if name:
        sys.stdout.buffer.write(example_text(name).encode())
        return
    listed = sorted((study.kind, key, study.title) for key in example_names() for study in [example(key)])
    texts = pd.DataFrame(listed, columns=["Kind", "Name", "Title"])
    terminal.show_table("Examples", texts, caption="Run one with `relcore compare NAME`.")


@app.command()
def dashboard(
    file: Annotated[str | None, typer.Argument(metavar="[FILE]", help="A study or example to open.")] = None,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int | None, typer.Option(min=1, max=65535, help="By default the first free from 8501.")] = None,
    browser: Annotated[bool, typer.Option(help="Open a browser on it.")] = True,
) -> None:
    """Start the dashboard."""
    from relcore.dashboard.server import serve
    from relcore.dashboard.settings import Settings

    serve(Settings(file=file), host, port, browser)


def _open(file: str) -> Study:
    path = Path(file)
    return load(path) if path.suffix or path.is_file() or len(path.parts) > 1 else example(file)


def _options(
    samples: str | None, seed: int | None, threads: int | None, generator: str | None, target_cov: float | None
) -> RunOptions:
    try:
        count = None if samples is None else float(samples)
    except ValueError:
        raise InputError(Fault(f"must be a number such as 1e6, not {quoted(samples)}.", column="--samples")) from None
    return {"samples": count, "seed": seed, "threads": threads, "generator": generator, "target_cov": target_cov}


def _print_json(data: dict[str, Any]) -> None:
    print(json.dumps(data, allow_nan=False))


def main() -> None:
    for stream in (sys.stdout, sys.stderr):  # a console without β or ± must not end the run
        getattr(stream, "reconfigure", lambda errors: None)(errors="replace")
    try:
        app(prog_name="relcore")
    except (InputError, AnalysisError) as error:
        for line in str(error).splitlines():
            terminal.say(f"error: {line}", "red", error=True)
        sys.exit(BAD_INPUT if isinstance(error, InputError) else NO_ANSWER)
