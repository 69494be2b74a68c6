"""The candidates for a link key, as a table."""

from typing import TextIO

from sparqlkg.formats.output import write_table
from sparqlkg.model.linkkeys import LinkKeyReport, full_path_text


def write_tsv(report: LinkKeyReport, stream: TextIO) -> None:
    best = {at for each in report.disjunctions for at in each.members}
    records = [
        {
            "candidate": place,
            "left_classes": each.key.classes.left.text(str),
            "right_classes": each.key.classes.right.text(str),
            "rank": each.rank,
            "conditions": ", ".join(one.text(full_path_text) for one in each.key.conditions),
            "best": place in best,
            **each.quality.to_json(),
        }
        for place, each in enumerate(report.candidates)
    ]
    header = [[*record] for record in records[:1]]
    write_table([*header, *([*record.values()] for record in records)], stream)
