"""The `check` command. It loads neither the solver nor the libraries of the result files."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

import jointfe
from jointfe.case.basics.units import shown_unit
from jointfe.cli.columns import in_shown_units, print_rows
from jointfe.cli.shared import Base, FormulaFile, HeadingsFile
from jointfe.errors import InputError

if TYPE_CHECKING:
    from jointfe.analysis.check_table import CheckedTable
    from jointfe.design.results import DesignResult

_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".numbers")
_FORMAT = 1


def check(
    case: Annotated[
        Path, Argument(help="A TOML case file, a CSV or xlsx table of joints, or a sweep's folder.")
    ],
    output: Annotated[
        Path | None,
        Option("--output", "-o", help="A folder for the calculation sheet, or tables and plots."),
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print the results as JSON.")] = False,
    base: Base = None,
    headings: HeadingsFile = None,
    overwrite: Annotated[
        bool, Option("--overwrite", help="Replace files that jointfe did not write.")
    ] = False,
    formulas: FormulaFile = None,
) -> None:
    """Run every closed-form design model that applies to a joint."""
    if case.is_dir() and (base or headings):
        raise InputError(
            f"{case}: --base and --headings are for a table, not a sweep. Remove them."
        )
    if case.is_dir() or case.suffix.lower() in _TABLES:
        from jointfe.analysis.check_table import BAD_INPUT, check_table

        if case.is_dir():
            table = jointfe.load_sweep(case).check(formulas, output, overwrite)
        else:
            table = check_table(
                case, output, overwrite, base=base, headings=headings, formulas=formulas
            )
        if as_json:
            print(json.dumps({"format": _FORMAT} | asdict(table), indent=1))
        else:
            _print_table(table, output)
        if bad := sum(row["status"] == BAD_INPUT for row in table.rows):
            raise InputError(f"{case}: {bad:,} row(s) could not be used. The rest were rated.")
    elif base or headings:
        raise InputError(f"{case}: --base and --headings are for a CSV or xlsx table. Remove them.")
    else:
        _check_case(case, output, as_json, overwrite, formulas)


def _check_case(
    path: Path, output: Path | None, as_json: bool, overwrite: bool, formulas: Path | None
) -> None:
    from jointfe.analysis import check as study
    from jointfe.case.files.joint_list import load_joint

    case = load_joint(path)
    results = study.check(case, output, overwrite, formulas=formulas)
    if as_json:
        models = {name: result.to_dict() for name, result in results.items()}
        print(json.dumps({"format": _FORMAT, "units": case.units, "models": models}, indent=1))
        return
    for result in results.values():
        _print_result(result)
    if not results:
        print('No design model applies. A filled tube has one only with joint.detail = "through".')
        return
    if all(result.capacity is None for result in results.values()):
        print("No design model rated this joint. `jointfe run` gives its strength.")
    if output:
        print(f"Calculation sheet: {output / 'sheet.html'}")
    else:
        print("Add -o FOLDER for a calculation sheet with every step.")


def _print_result(result: "DesignResult") -> None:
    from jointfe.post.formats.shown import shown_value

    status = result.status + ", out of range" * bool(result.out_of_range)
    print(f"{result.model}: {status}\n  {result.title}; {result.source}")
    if result.capacity is not None:
        figures = result.capacity, result.design_capacity, result.demand
        nominal, design, demand = (shown_value(figure, result.unit) for figure in figures)
        print(
            f"  {result.quantity.capitalize()} ({shown_unit(result.unit)[0]}): capacity {nominal}, "
            f"design capacity {design}, demand {demand}\n  Governing mode: {result.mode}"
        )
    if result.checks:
        print_rows(
            [
                in_shown_units(
                    {"check": c.name, "demand": c.demand, "limit": c.limit, "unit": c.unit}
                )
                | {"result": "ok" if c.passed else "FAILS", "equation": c.equation}
                for c in result.checks
            ],
            indent="    ",
        )
    lack = "Not rated" if result.capacity is None else "Missing"
    remarks = {"Out of range": result.out_of_range, lack: result.missing, "Note": result.notes}
    for label, texts in remarks.items():
        for text in texts:
            print(f"  {label}: {text}")
    print()


def _print_table(table: "CheckedTable", output: Path | None) -> None:
    shown = ["name", "model", "unit", "capacity", "design_capacity", "demand"]
    shown += ["measured", "ratio"] * bool(table.statistics)
    shown += [key for key in table.rows[0] if key.lower() in ("lower_bound", "lower bound")] + [
        "mode"
    ]
    print_rows(
        [
            in_shown_units({key: row[key] for key in shown})
            | {"status": row["status"] + ", out of range" * bool(row["out_of_range"])}
            for row in table.rows
        ]
    )
    for text in dict.fromkeys(r["missing"] for r in table.rows if r["status"] == "incomplete"):
        print(f"Not rated: {text}")
    if table.statistics:
        keys = [key for key in table.statistics[0] if f"in_range_{key}" in table.statistics[0]]
        for title, prefix in (("all rows", ""), ("rows in each model's range", "in_range_")):
            print(f"\nMeasured / predicted, {title}:")
            print_rows(
                [{"model": s["model"]} | {k: s[prefix + k] for k in keys} for s in table.statistics]
            )
        if any(s.get("lower_bounds") for s in table.statistics):
            print("These leave out the strengths that are only lower bounds.")
    if output:
        print(f"\nResults: {output}")
    else:
        print("\nAdd -o FOLDER to save the table, with its failed checks, and any plots.")
