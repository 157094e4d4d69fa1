"""The result JSON."""

import json

from rngharness.contracts.format import register_format
from rngharness.results.report import Report


@register_format("json", ".json")
def render_json(report: Report) -> str:
    """The whole result, which `report` and `diff` read again."""
    return json.dumps(report.to_dict(), allow_nan=False) + "\n"
