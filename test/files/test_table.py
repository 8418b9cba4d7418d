import pytest

from test.support import read_rows
from turret_guidance import InputError
from turret_guidance.files.table import write_table
from turret_guidance.sweeps.case_file import read_cases

CLEAN = "name,alpha,sensor.range\ncafé,0.25,1500\nb,0.5,\n"


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("cp1252"),
        'name,alpha,sensor.range,Notes\ncafé,0.25,"1,500.0",windy\nb,0.5,,\n'.encode(),
        "name;alpha;sensor.range\ncafé;0,25;1.500,0\nb;0,5;\n".encode(),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.replace("\n", "\r").encode(),
        "sep=;\nname;alpha;sensor.range\ncafé;0,25;1,5E+03\nb;0,5;\n".encode(),
        'Trials,,\n,,\nName, Alpha ,sensor.range,\n"café","0.25",1500,\n,,,\nb,.5,,\n'.encode(),
        ",name,alpha,sensor.range,captured\n0,café,0.25,1500.0,true\n1,b,0.5,,false\n".encode(),
    ],
)
def test_cases_as_spreadsheets_save_them(tmp_path, data):
    (path := tmp_path / "cases.csv").write_bytes(data)
    assert list(read_cases(path)) == [
        ("café", {"alpha": 0.25, "sensor.range": 1500.0}),
        ("b", {"alpha": 0.5}),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('alpha,sensor.range\n0.5,"1,500"\n', "line 2.*ambiguous"),
        ("name,alpah\na,0.5\n", "line 2.*did you mean alpha"),
        ("name,alpha\na,0.5\nb,2\n", "line 3: alpha = '2'"),
        ("name,alpha\na,0,5\n", "line 2.*no column heading"),
        ("name,alpha,rate\na,0.5\n", "line 2: has 2 cells"),
        ("alpha,alpha\n0.1,0.2\n", "twice"),
        ("name,alpha\n", "no rows"),
    ],
)
def test_what_cannot_be_read_for_sure_is_refused(tmp_path, text, message):
    (path := tmp_path / "cases.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        read_cases(path)


def test_text_stays_text_and_comes_back(tmp_path):
    names = ["=1+1", "+x", "-x", "@x", "'=x", "plain"]
    write_table(
        path := tmp_path / "out.csv",
        ["name", "target.x"],
        [{"name": n, "target.x": -0.1} for n in names],
    )
    assert [row["name"][0] for row in read_rows(path)] == list("'''''p")
    assert list(read_cases(path)) == [(name, {"target.x": -0.1}) for name in names]
