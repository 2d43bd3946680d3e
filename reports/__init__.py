"""Polars tables and offline HTML pages from a replay, a stress test, simulated operation or a campaign.

Start at `program_report.write_report`. The pages and their scripts are in `templates/`.
"""

from typing import TYPE_CHECKING

from irpsim.system.lazy import on_first_use

if TYPE_CHECKING:
    from reports.bound_report import bound_tables, write_bound_report
    from reports.campaign_report import campaign_tables, write_campaign_report
    from reports.operation_report import operation_tables, write_operation_report
    from reports.program_report import write_report
    from reports.program_tables import tables
    from reports.stress_report import stress_tables, write_stress_report
else:
    __getattr__ = on_first_use(
        __name__,
        {
            "bound_tables": "bound_report",
            "write_bound_report": "bound_report",
            "campaign_tables": "campaign_report",
            "operation_tables": "operation_report",
            "stress_tables": "stress_report",
            "tables": "program_tables",
            "write_campaign_report": "campaign_report",
            "write_operation_report": "operation_report",
            "write_report": "program_report",
            "write_stress_report": "stress_report",
        },
    )

__all__ = [
    "bound_tables",
    "campaign_tables",
    "operation_tables",
    "stress_tables",
    "tables",
    "write_bound_report",
    "write_campaign_report",
    "write_operation_report",
    "write_report",
    "write_stress_report",
]
