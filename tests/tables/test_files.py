"""Files of other programs, archives, and several files at once. The figures are made up."""

import bz2
import gzip
import io
import lzma
import random
import tarfile
import zipfile

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

from fiscalbook import FiscalbookError, data
from fiscalbook.cli import main
from fiscalbook.tables import _files
from workbooks import write_workbook

QUARTERS = pd.period_range("1980Q1", periods=4, freq="Q", name="quarter")
TABLE = pd.DataFrame({"g": [20.1, 21.1, np.nan, 23.1], "y": [100.5, 101.5, 102.5, 103.5]}, QUARTERS)
CSV = TABLE.to_csv().encode()


def same(found, expected=TABLE):
    pd.testing.assert_frame_equal(found, expected, check_exact=True)


def zipped(**members):
    with zipfile.ZipFile(raw := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(f"{name}.csv", content)
    return raw.getvalue()


def tarred(content):
    with tarfile.open(fileobj=(raw := io.BytesIO()), mode="w:gz") as archive:
        entry = tarfile.TarInfo("folder/a.csv")
        entry.size = len(content)
        archive.addfile(entry, io.BytesIO(content))
    return raw.getvalue()


PACKERS = [gzip.compress, bz2.compress, lzma.compress, tarred, lambda raw: zipped(a=raw)]


@pytest.fixture
def file(tmp_path):
    return tmp_path / "download"


@pytest.mark.parametrize("pack", PACKERS)
def test_compressed_files_within_the_limit(file, pack, monkeypatch):
    file.write_bytes(pack(CSV))
    same(data.read(file))
    file.write_bytes(pack(CSV)[:-30])
    with pytest.raises(FiscalbookError, match="damaged"):
        data.read(file)
    monkeypatch.setattr(_files, "LARGEST_UNPACKED", 50_000)
    file.write_bytes(pack(CSV + b"\n" * 50_000))
    with pytest.raises(FiscalbookError, match="unpacks to more than the limit"):
        data.read(file)


def test_the_files_of_an_archive_are_its_sheets(file):
    file.write_bytes(zipped(Metadata="Code,Note\nITA,Revised in 2019\n", API=CSV))
    same(data.read(file))
    file.write_bytes(zipped(g=TABLE["g"].to_csv(), y=TABLE["y"].to_csv()))
    same(data.read(file, sheet=["g.csv", 2]))
    file.write_bytes(zipped(**{f"a{k}": CSV for k in range(101)}))
    with pytest.raises(FiscalbookError, match="limit of 100 files"):
        data.read(file)


@pytest.mark.parametrize("version", [114, 118])
def test_stata(file, version):
    frame = TABLE.astype("float32").to_timestamp().rename_axis("date").reset_index()
    frame.to_stata(file, convert_dates={"date": "tq"}, write_index=False, version=version)
    same(data.read(file))
    panel = pd.concat([frame.assign(country=name) for name in ("Italy", "Spain")])
    panel.astype({"country": "category"}).to_stata(file, version=version)
    same(data.read(file)[["Spain / g", "Spain / y"]].set_axis(["g", "y"], axis=1))
    file.write_bytes(file.read_bytes()[:150])
    with pytest.raises(FiscalbookError, match="Stata file is damaged"):
        data.read(file)


def test_matlab(tmp_path, capsys):
    file, names = tmp_path / "a.mat", np.array(["g", "y"], object)
    vectors = {name: column.to_numpy() for name, column in TABLE.items()}
    savemat(file, {**vectors, "lags": 4})
    same(data.read(file, start="1980Q1"))
    assert "no series: 'lags'" in capsys.readouterr().err
    savemat(file, {"time": 1980 + np.arange(4) / 4, "X": TABLE.to_numpy().T, "names": names})
    same(data.read(file))
    savemat(file, {"s": {"dates": np.array([str(q) for q in QUARTERS], object), **vectors}})
    same(data.read(file), TABLE.add_prefix("s."))
    savemat(file, {"t": [723181.0, 723272, 723363, 723455], **vectors}, do_compression=True)
    same(data.read(file, dates="matlab"))


@pytest.mark.parametrize(
    ("raw", "message"),
    [
        (b"%PDF-1.7\n\xe2\xe3", "a PDF"),
        (gzip.compress(b"RDX3\nX\n\0\0"), "of R's"),
        (b'{"value": [1, 2]}', "JSON"),
        (random.Random(0).randbytes(3000).replace(b"\0", b""), "not text"),
        (np.arange(500.0).tobytes(), "not text"),
        (np.arange(55_000, 58_000, dtype="<u4").tobytes(), "not text"),
        (gzip.compress(gzip.compress(CSV)), "not text"),
    ],
    ids=range(7),
)
@pytest.mark.parametrize("encoding", [None, "cp1252"])
def test_a_binary_file_is_not_told_that_its_encoding_is_wrong(file, raw, message, encoding):
    file.write_bytes(raw)
    with pytest.raises(FiscalbookError, match=message) as refusal:
        data.read(file, encoding=encoding)
    assert "encoding" not in str(refusal.value).removeprefix(str(file))


def test_files_are_joined_by_date_and_a_vague_name_gives_way_to_the_file(tmp_path, capsys):
    files = [tmp_path / name for name in ("g.csv", "GDP.xlsx", "rate.csv")]
    files[0].write_text("date;value\n01.01.1980;20,5\n01.04.1980;21,5\n")
    write_workbook(files[1], {"a": [["t", "y"], ["1980Q2", 101.5], ["1980Q3", 102.5]]})
    files[2].write_text("".join(f"1980-{m:02},{m}\n" for m in range(1, 7)))
    assert main(["data", "show", *map(str, files), "--aggregate", "mean"]) == 0
    assert capsys.readouterr().out == (
        "quarter,g,y,rate\n1980Q1,20.5,,2.0\n1980Q2,21.5,101.5,5.0\n1980Q3,,102.5,\n"
    )
    assert list(data.read(files, columns=["y", "g"])) == ["y", "g"]
    with pytest.raises(FiscalbookError, match=r"^\S*rate.csv: .*monthly"):
        data.read(files)


def test_names_that_files_share(tmp_path):
    files = [tmp_path / "italy.csv", tmp_path / "spain.csv.gz"]
    files[0].write_bytes(CSV)
    files[1].write_bytes(gzip.compress(CSV))
    assert list(data.read(files)) == ["italy / g", "italy / y", "spain / g", "spain / y"]
    for paths, message in [([], "an empty list"), (files[:1] * 2, "Give each table once")]:
        with pytest.raises(FiscalbookError, match=message):
            data.read(paths)


def test_a_panel_needs_quarters(file):
    file.write_text("year,g,tau,y\n2000,1,2,3\n2001,2,3,4\n")
    with pytest.raises(FiscalbookError, match="annual, and quarters are needed"):
        data.load("kim", file=file)
