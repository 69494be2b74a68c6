"""A hand-written Splink model of the generated tables of people: LEFT RIGHT OUTPUT.

Run it with a Python that has Splink. It imports nothing of this project.
"""

import sys

import splink.comparison_library as compare
from splink import DuckDBAPI, Linker, SettingsCreator, block_on


def main(left: str, right: str, output: str) -> None:
    database = DuckDBAPI()
    connection = database._con
    tables = [
        database.register(connection.read_csv(path, all_varchar=True), dataset_display_name=name)
        for name, path in (("a", left), ("b", right))
    ]
    settings = SettingsCreator(
        link_type="link_only",
        unique_id_column_name="id",
        comparisons=[
            compare.NameComparison("given"),
            compare.NameComparison("family"),
            compare.DamerauLevenshteinAtThresholds("born", 1),
            compare.DamerauLevenshteinAtThresholds("street", [1, 3]),
            compare.DamerauLevenshteinAtThresholds("town", 1).configure(
                term_frequency_adjustments=True
            ),
            compare.DamerauLevenshteinAtThresholds("postcode", 1),
            compare.DamerauLevenshteinAtThresholds("phone", [1, 2]),
            compare.DamerauLevenshteinAtThresholds("height", 1),
        ],
        blocking_rules_to_generate_predictions=[
            block_on("phone"),
            block_on("born"),
            block_on("street"),
            block_on("given", "family"),
        ],
    )
    linker = Linker(tables, settings)
    linker.training.estimate_probability_two_random_records_match([block_on("phone")], recall=0.8)
    linker.training.estimate_u_using_random_sampling(max_pairs=1e6)
    linker.training.estimate_parameters_using_expectation_maximisation(block_on("given", "family"))
    linker.training.estimate_parameters_using_expectation_maximisation(block_on("born"))
    found = linker.inference.predict(threshold_match_probability=0.5).as_duckdbpyrelation()
    found.project('id_l AS "left", id_r AS "right", match_probability AS confidence').to_csv(
        output, sep="\t"
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
