"""Writes clusters. A format for links gets one from each centre to each other member."""

from typing import TextIO

from sparqlkg.formats.links import same_as, sssom
from sparqlkg.formats.output import write_json_lines, write_table
from sparqlkg.model.clusters import Cluster, Clustering, links_of


def write_tsv(clustering: Clustering, stream: TextIO, delimiter: str = "\t") -> None:
    write_table(clustering.table_rows(), stream, delimiter)


def write_csv(clustering: Clustering, stream: TextIO) -> None:
    write_tsv(clustering, stream, ",")


def write_cluster_lines(clustering: Clustering, stream: TextIO) -> None:
    write_json_lines(map(Cluster.to_json, clustering), stream)


def write_triples(clustering: Clustering, stream: TextIO) -> None:
    same_as.write_triples(links_of(clustering), stream)


def write_turtle(clustering: Clustering, stream: TextIO) -> None:
    same_as.write_turtle(links_of(clustering), stream)


def write_sssom(clustering: Clustering, stream: TextIO) -> None:
    sssom.write_sssom(links_of(clustering), stream)
