import pytest

from sparqlkg import InputError
from sparqlkg.formats.rules.rule_files import read_rules
from sparqlkg.formats.rules.rule_text import parse_rule, rule_text
from sparqlkg.formats.tables.label_table import read_label_table

PATH = "?a  worksAt  ?f  ?f  basedIn  ?b   => ?a  livesIn  ?b"
OLD_HEADER = (
    "Rule\tHead Coverage\tStd Confidence\tPCA Confidence\tPositive Examples\tBody size\t"
    "PCA Body size\tFunctional variable\n"
)
SHORT_HEADER = "Rule\tHead Coverage\tPca Confidence\tSupport\tPca Body Size\tFunctional Variable\n"


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "rules").write_bytes(text.encode(encoding))
        return read_rules(tmp_path / "rules")

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "table",
    [
        f"{OLD_HEADER}{PATH}\t0,3\t0,5\t0,75\t6\t12\t8\t?a\n",
        f"{SHORT_HEADER}{PATH}\t0.3\t0.75\t6\t8\t-1\r\n",
        f'{SHORT_HEADER}"{PATH}"\t0.3\t0.75\t6.0\t8\t-1\t\t\n\n',
    ],
)
def test_amie_tables_with_their_log(read, table, encoding):
    text = f"Loading files...\n  Starting a.tsv\n{table}Mining done in 1 s\nGoodbye\n"
    (stated,) = read(text, encoding)
    assert (rule_text(stated.rule), stated.support, stated.predictions) == (PATH, 6, 8)


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("l(X,Y) <= w(X,A), b(A,Y)", "?a  w  ?c  ?c  b  ?b   => ?a  l  ?b"),
        ("s(X,dutch) <= l(X,Ghent,_BE)", "?a  l  Ghent,_BE   => ?a  s  dutch"),
        ("s(M_1,Y) <= ", " => M_1  s  ?b"),
        ("e(X,me_myself_i) <= o(X,A)", "?a  o  ?c   => ?a  e  ?a"),
        ("e(me_myself_i,Y) <= e(Y,me_myself_i)", "?a  e  ?a   => ?a  e  ?a"),
    ],
)
def test_anyburl_rules(read, written, meant):
    (stated,) = read(f"12\t6\t2.7E-4\t{written}\n")
    assert (rule_text(stated.rule), stated.support, stated.predictions) == (meant, 6, 12)
    assert stated.from_anyburl


@pytest.mark.parametrize(
    "text",
    [
        f"Rule;Support;Pca Body Size;;\n;;;;\n{PATH};6;8;;\n",
        f'sep=,\nMined in May\n"Rule","Support","Pca Body Size"\n"{PATH}",6,8',
        f"{SHORT_HEADER}\ufeff{SHORT_HEADER}{PATH}\t0\t0\t6\t8\t-1",
        "8;6;0,75;livesIn(X,Y) <= worksAt(X,A), basedIn(A,Y)\n",
        "8,6,0.75,livesIn(X,Y) <= worksAt(X,A), basedIn(A,Y)\n",
        'My rules,,,\n,,,\n8,6,0.75,"livesIn(X,Y) <= worksAt(X,A), basedIn(A,Y)"\n',
    ],
)
def test_tables_as_a_spreadsheet_saves_them(read, text):
    (stated,) = read(text)
    assert (len(stated.rule.body), stated.support, stated.predictions) == (2, 6, 8)


def test_counts_with_thousands(read):
    (stated,) = read("1.200.000\t1\xa0200\t0,001\tq(X,Y) <= p(X,Y)\n")
    assert (stated.support, stated.predictions) == (1200, 1_200_000)


def test_a_table_that_ends_within_a_rule(read):
    with pytest.raises(InputError, match="line 2: the file ends in the middle"):
        read(f"{SHORT_HEADER}?a  p  ?b   => ?a  livesIn  Lon")


def test_published_anyburl_files(data):
    folder = data / "graphs" / "anyburl"
    assert len(read_rules(folder / "hepatitis-gamma-10.tsv")) == 5_839
    assert len(read_rules(folder / "wn18rr-alpha-10.tsv.gz")) == 24_018


@pytest.mark.parametrize(
    "text",
    [
        "?a  p  ?c  ?b  p  ?c  ?a!=?b  ?c!=New York   => ?a  q  ?b",
        "?a  p  ?b  ?a  n  ?n1  ?b  n  ?n2  ?n1 in [0.5, 1e+30)  ?n2 in (-inf, -3)   => ?a  q  ?b",
        "?a  d  ?n1  ?a  n  ?n2  ?n1 not in [-0399-02-15, 1950-01-01) or ?n2 not in [7, inf)"
        '   => ?a  q  "x y"@en',
    ],
)
def test_text_survives_a_round_trip(text):
    assert rule_text(parse_rule(text)) == text


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("?a  p   => ?a  q  ?b", "each atom of the body needs"),
        ("?a  p  ?b   => ?a  q", "the head must be"),
        ("?a  ?p  ?b   => ?a  q  ?b", "a relation cannot be a variable"),
        ("?a  p  ?b   => x  q  y", "the head needs a variable"),
        ("?a  p  ?b  ?n in [1, 2)   => ?a  q  ?b", r"\?n is constrained, but occurs in no atom"),
        ("?a  p  ?b  ?b in [2, 1)   => ?a  q  ?b", "rising bounds"),
        ("?a  p  ?b  ?b in [1, 2]   => ?a  q  ?b", r"as \[low, high\)"),
        ("?a  p  ?b  ?b in [nan, 2)   => ?a  q  ?b", "neither a number nor a date"),
        ("?a  p  ?b  ?a in [1, 2)  ?b not in [1, 2)   => ?a  q  ?b", "either `in` intervals"),
        ("3\t2\t0.6\tq(X,Y) <= p(X", "is not an atom"),
        ("many\t2\t0.6\tq(X,Y) <= p(X,Y)", "'many' is not a count"),
        ("3\t2\tq(X,Y) <= p(X,Y)", "this is no rule"),
        ("3;2;0.6;q(X,Y) <= p(X,Y)", "separated by tabs"),
        ("?a  p  ?b   => ?a  q  ?b,0.3,0.75,6", "separated by tabs"),
        ("2,000\t2\t0.6\tq(X,Y) <= p(X,Y)", "'2,000' has two readings"),
        ('?a  p  ?b   => ?a  q  "cut', "never closed"),
        ("hello", "needs one ' => '"),
    ],
)
def test_a_bad_line_is_reported_with_its_number(read, line, cause):
    with pytest.raises(InputError, match=f"line 3: .*{cause}"):
        read(f"{PATH}\n\n{line}\n")


def test_all_bad_lines_of_a_table_are_reported(read):
    good = f"{PATH}\t0.3\t0.75\t6\t8\t-1\n"
    with pytest.raises(InputError, match=r"(?s)line 4: .*line 6: the header has 6 columns"):
        read(f"Loading\n{SHORT_HEADER}{good}stray words\n{good}{PATH}\t0.3\n")


@pytest.mark.parametrize(
    "text",
    [
        '{"rule": "?a p ?b => ?a q ?b", "format_version": 2}\n',
        '{\n"format_version": 2, "rules": []}',
        "# sparqlkg rules, format version 2\n",
    ],
)
def test_a_newer_format_is_refused(read, text):
    with pytest.raises(InputError, match=r"format version 2.*Upgrade"):
        read(text)


def test_an_empty_file_is_refused_and_an_empty_table_is_not(read):
    assert read(SHORT_HEADER) == []
    with pytest.raises(InputError, match="holds no rules"):
        read("\n")


def test_label_tables(tmp_path):
    (tmp_path / "a.tsv").write_text('# names\nQ1\t"Weird Al" Yankovic\r\nQ2\t\nQ1\tsecond')
    (tmp_path / "b.csv").write_text('Q1,"Ghent, Belgium"\n')
    (tmp_path / "quoted.tsv").write_text('"Q1"\t"a ""b"" c"\n')
    assert read_label_table(tmp_path / "quoted.tsv") == {"Q1": 'a "b" c'}
    (tmp_path / "tab.tsv").write_text('Q1\t"a\tb"\n')
    assert read_label_table(tmp_path / "tab.tsv") == {"Q1": "a\tb"}
    (tmp_path / "c.tsv").write_text("Q1\tone\nQ2 two\n")
    assert read_label_table(tmp_path / "a.tsv") == {"Q1": '"Weird Al" Yankovic'}
    assert read_label_table(tmp_path / "b.csv") == {"Q1": "Ghent, Belgium"}
    with pytest.raises(InputError, match="line 2: a line needs a name, a tab and a label"):
        read_label_table(tmp_path / "c.tsv")


@pytest.mark.parametrize("text", ["Labels\n\nQ1;Zoë\nQ2;b\n", "# note\nQ1\tZoë\n\t\n\ufeffQ2\tb"])
@pytest.mark.parametrize("name", ["a.csv", "a.txt"])
def test_forms_of_a_label_table(saved, name, text):
    assert read_label_table(saved(name, text)) == {"Q1": "Zoë", "Q2": "b"}


def test_a_label_table_with_its_columns_swapped(saved):
    with pytest.raises(InputError, match="columns are swapped"):
        read_label_table(saved("a.tsv", "label\tiri\nGhent\thttp://e/1\n"))
