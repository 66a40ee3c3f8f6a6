"""Paths, encodings, and replacing a file whole or not at all."""

import codecs
import os

import pytest

import alakazam as ak
from alakazam.storage.decoding import decode_text

φ = ak.Tensor("φ")


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_however_an_editor_saved_it(tmp_path, encoding, newline):
    data = ak.to_json(φ).replace("\n", newline).encode(encoding)
    (tmp_path / "φ.json").write_bytes(data)
    assert ak.load(tmp_path / "φ.json") == ak.from_json(data) == φ
    assert decode_text(f"A_μ{newline}B".encode(encoding), "cell") == "A_μ\nB"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("a\r\nµ + b".encode("cp1252"), "not UTF-8 text: line 2 has the byte 0xB5"),
        ("a μ".encode()[:-1], "middle of a character"),
        (codecs.BOM_UTF16_LE + b"a\0b", "middle of a character"),
        (b"PK\3\4\0\0\0\0", "not a text file"),
    ],
)
def test_bytes_that_are_no_text(data, cause):
    with pytest.raises(ak.ParseError, match=cause):
        decode_text(data, "notes.txt")
    with pytest.raises(ak.InvalidFile, match=cause):
        ak.from_json(data)


def test_a_bare_name_gains_a_suffix(tmp_path):
    ak.save(tmp_path / "result", φ)
    ak.save(str(tmp_path / "result.txt"), 2 * φ)
    assert sorted(os.listdir(tmp_path)) == ["result.json", "result.txt"]
    assert (ak.load(tmp_path / "result"), ak.load(tmp_path / "result.txt")) == (φ, 2 * φ)


@pytest.mark.parametrize("step", ["fsync", "replace"])
@pytest.mark.parametrize(
    ("fault", "error"), [(OSError(28, "No space left"), ak.AlakazamError), (KeyboardInterrupt,) * 2]
)
def test_a_failed_save_leaves_the_old_file(tmp_path, monkeypatch, step, fault, error):
    def fail(*args):
        raise fault

    ak.save(tmp_path / "a.json", φ)
    with monkeypatch.context() as patch, pytest.raises(error):
        patch.setattr(os, step, fail)
        ak.save(tmp_path / "a.json", 2 * φ)
    assert os.listdir(tmp_path) == ["a.json"]
    assert ak.load(tmp_path / "a.json") == φ


@pytest.mark.skipif(os.name != "posix", reason="needs links and modes")
def test_saving_keeps_links_and_permissions(tmp_path):
    real, link = tmp_path / "real.json", tmp_path / "link.json"
    ak.save(real, φ)
    real.chmod(0o600)
    link.symlink_to(real)
    ak.save(link, 2 * φ)
    assert (link.is_symlink(), real.stat().st_mode & 0o777, ak.load(real)) == (True, 0o600, 2 * φ)


def test_mistakes_with_paths(tmp_path):
    (tmp_path / "folder.json").mkdir()
    (tmp_path / "empty.json").touch()
    ak.save(tmp_path / "bare.json", φ, header=False)
    for call, cause in [
        (lambda: ak.load(tmp_path / "none.json"), "no such file"),
        (lambda: ak.save(tmp_path / "none" / "a.json", φ), "no such folder"),
        (lambda: ak.save(tmp_path / "folder.json", φ), "not an ordinary file"),
        (lambda: ak.load(tmp_path / "folder.json"), "cannot load"),
        (lambda: ak.load(tmp_path / "empty.json"), r"empty\.json: it is empty"),
        (lambda: ak.save(φ, "a.json"), "first argument is the file's path"),
        (lambda: ak.from_json(tmp_path / "bare.json"), "use load"),
        (lambda: ak.load_header(tmp_path / "bare.json"), "no header"),
    ]:
        with pytest.raises(ak.AlakazamError, match=cause):
            call()
    with pytest.raises(FileNotFoundError):
        ak.load(tmp_path / "none.json")
