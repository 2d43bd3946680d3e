"""Polars tables and offline HTML pages from a replay, a stress test, simulated operation or a campaign.

Start at `program_report.write_report`. The pages and their scripts are in `templates/`.
"""

from reports.campaign_report import campaign_tables, write_campaign_report
from reports.operation_report import operation_tables, write_operation_report
from reports.program_report import write_report
from reports.program_tables import tables
from reports.stress_report import stress_tables, write_stress_report

__all__ = [
    "campaign_tables",
    "operation_tables",
    "stress_tables",
    "tables",
    "write_campaign_report",
    "write_operation_report",
    "write_report",
    "write_stress_report",
]
