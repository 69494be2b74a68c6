"""Prints the mappings that sssom-py reads from a file, and the faults that it finds."""

import json
import sys

from sssom.parsers import parse_sssom_table
from sssom.validators import validate

found = parse_sssom_table(sys.argv[1])
expand = found.converter.expand
rows = [
    [expand(row.subject_id), expand(row.object_id), row.confidence] for row in found.df.itertuples()
]
faults = [each.message for report in validate(found).values() for each in report.results]
found.clean_prefix_map()  # it raises if the metadata has a prefix that is not declared
print(json.dumps({"rows": rows, "faults": faults}))
