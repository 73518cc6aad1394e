import json

import pytest

from rulebooks.calculate import winners
from rulebooks.errors import InputError
from rulebooks.json_files import MAX_FILE_BYTES, parse_document, read_document


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "gb18030"])
@pytest.mark.parametrize("name", ["甲银行", "甲", "示例A银行"])
def test_files_are_read_as_editors_save_them(name, encoding, mark):
    text = mark + json.dumps({"id": name}, ensure_ascii=False) + "\r\n"
    assert parse_document(text.encode(encoding)) == {"id": name}


def test_a_json_number_is_read_exactly():
    content = b'{"method":"whole","bids":[{"id":"b","bidder":"A","price":90071992547409931.01}]}'
    assert winners(parse_document(content))["awards"][0]["price"] == "90071992547409931.01"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b" \n", "empty"),
        (b'{\n"a": 1,}', "not valid JSON at line 2"),
        (b"[]", "expected a JSON object"),
        (b"\xff\xff\xff\xff", "save it as UTF-8"),
        ('{"id": "Zürich"}'.encode("cp1252"), "save it as UTF-8"),
        pytest.param(b"[" * 200_000 + b"]" * 200_000, "nested too deeply", id="deep"),
    ],
)
def test_what_is_not_a_document_is_refused(content, cause):
    with pytest.raises(InputError, match=cause):
        parse_document(content)


def test_a_file_past_the_limit_is_refused(tmp_path):
    path = tmp_path / "large.json"
    with path.open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="larger than 256 MiB"):
        read_document(path)


def test_a_folder_is_refused_by_name(tmp_path):
    with pytest.raises(InputError, match=tmp_path.name):
        read_document(tmp_path)
