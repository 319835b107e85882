import pytest

from spacy_hybrid_dep.textfiles import EncodingError, read_lines

from .helpers import TINY, make_nlp

LINES = ["وصل الوفد إلى المدينة في الصباح، وغادر مساء.", "", "هل انتهى العمل؟ 2024 OK"]
ENCODINGS = [
    "utf-8",
    "utf-8-sig",
    "utf-16",
    "utf-16-le",
    "utf-16-be",
    "utf-32",
    "cp1256",
    "iso8859-6",
]


def read(folder, data, encoding=None):
    (folder / "file").write_bytes(data)
    return list(read_lines(folder / "file", encoding))


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("final", [0, 1])
def test_every_way_of_saving_reads_the_same(tmp_path, encoding, end, final):
    assert read(tmp_path, (end.join(LINES) + end * final).encode(encoding)) == LINES


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1256"])
def test_long_files_and_late_arabic(tmp_path, encoding):
    lines = ["plain"] * 30_000 + LINES * 5000
    assert read(tmp_path, "\r\n".join(lines).encode(encoding)) == lines


def test_an_ambiguous_file_names_the_option(tmp_path):
    data = "من".encode("cp1256")
    with pytest.raises(EncodingError, match=r"line 1: .*ambiguous.*--encoding cp1256"):
        read(tmp_path, data)
    assert read(tmp_path, data, "cp1256") == ["من"]
    assert read(tmp_path, data, "iso8859-6") == ["كل"]


def test_the_option_leaves_unicode_files_alone(tmp_path):
    assert read(tmp_path, LINES[0].encode(), "cp1256") == LINES[:1]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("Привет, как дела сегодня".encode("cp1251"), "line 1: .*--encoding"),
        ("un café très cher".encode("latin-1"), "line 1: .*--encoding"),
        (bytes(range(256)) * 4, "line 1: this is binary data"),
        (LINES[0].encode() + b"\n\xff\n", "line 2: byte 0xff is not utf-8"),
    ],
)
def test_what_cannot_be_read_is_refused(tmp_path, data, message):
    with pytest.raises(EncodingError, match=message):
        read(tmp_path, data)


def test_conllu_grammar_and_lexicon_files_too(run, tmp_path):
    def save(name, text, encoding):
        (tmp_path / name).write_bytes(text.replace("\n", "\r\n").encode(encoding))
        return str(tmp_path / name)

    treebank = save("t.conllu", TINY.read_text(encoding="utf-8").strip(), "cp1256")
    assert run("parse", "--input", "conllu", treebank) == run("parse", "--input", "conllu", TINY)
    rule = 'rule mine match a:VERB b:"الوزير المدير العامل" link a -iobj-> b\n'
    grammar, lexicon = save("g", rule, "iso8859-6"), save("l", "الوزير\tوزير\tPROPN\n", "utf-16")
    token = make_nlp(grammar=grammar, lexicon=lexicon, engine="chart")("وصل الوزير")[1]
    assert (token.pos_, token._.rule) == ("PROPN", "mine")
