"""The paper's tables of convergence factors, each entry beside the published one."""

from __future__ import annotations

from reproduction.published import ALPHA, TABLES, Table
from reproduction.study import TABLE_CELLS, Study, paper_method

MEASURED_TOLERANCE = 0.01
# The paper raises its rounded smoothing factors to the power nu.
PREDICTED_TOLERANCE = 0.002


def entries(study: Study, table: Table, q: int, row: str) -> list[float]:
    settings = paper_method(table.smoother, q, TABLE_CELLS[q], ALPHA)
    counts = range(1, len(table.rows[q, row]) + 1)
    if row == "mu":
        factor = study.analyze(settings)["analysis.smoothing_factor"]
        return [factor**count for count in counts]
    cases = [settings | {"solver.cycle": row, table.setting: count} for count in counts]
    return [study.run("rate", "example1", case, may_fail=True)["rate.factor"] for case in cases]


def reproduce(study: Study) -> None:
    for name, table in TABLES.items():
        lines = []
        for (q, row), published in table.rows.items():
            line = [f"{q}, {TABLE_CELLS[q]}", "predicted" if row == "mu" else row]
            tolerance = PREDICTED_TOLERANCE if row == "mu" else MEASURED_TOLERANCE
            pairs = zip(entries(study, table, q, row), published)
            for count, (ours, theirs) in enumerate(pairs, start=1):
                matches = abs(ours - theirs) <= tolerance
                line.append(f"{ours:.3f} ({theirs:.3f}){'' if matches else ' OFF'}")
                if not matches:
                    study.mismatches.append(
                        f"{table.smoother}, q = {q}, {line[1]}, {table.column.format(count)}: "
                        f"{ours:.3f} against the published {theirs:.3f}")
            lines.append(line)
        columns = [table.column.format(count) for count in range(1, len(lines[0]) - 1)]
        study.table(name, ["q, N", "", *columns], lines)
