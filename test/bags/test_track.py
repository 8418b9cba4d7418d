import tracemalloc

import pytest

from turret_guidance import InputError
from turret_guidance.bags.track import read_track

# At 45° on WGS 84, a degree of longitude is 78,847 m and one of latitude 111,132 m.
EAST, NORTH = 78.847, 111.132
GPX = """<?xml version="1.0" encoding="UTF-8"?>
<gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1"><trk>
<trkseg><trkpt lat="45" lon="179.9995"><time>2024-05-17T23:59:55Z</time></trkpt></trkseg>
<trkseg><trkpt lat="45.001" lon="-179.9995"><time>2024-05-18T02:00:05+02:00</time></trkpt></trkseg>
</trk></gpx>"""
NO_FIX = '<trkpt lat="46" lon="7"><time>2024-05-18T00:00:00Z</time><fix>none</fix></trkpt>'


def read(tmp_path, text, name="track.txt"):
    (path := tmp_path / name).write_text(text, encoding="utf-8")
    warnings = []
    return read_track(path, {}, warnings.append), warnings


def geographic(start, end):
    return f"time,lat,lon\n{start},45,7\n{end},45.001,7.001\n"


@pytest.mark.parametrize(
    "text",
    [
        GPX,
        "\n " + GPX.replace("\n", "").replace("</time>", "</time><fix>3d</fix>"),
        GPX.replace("trkpt", "rtept").replace("<trk>", '<wpt lat="1" lon="1"/><trk>'),
        GPX.replace("</time>", "</time><extensions><x:time>1</x:time></extensions>"),
        "t,x,y,lat,lon\n0,,,45,7\n10,,,45.001,7.001\n",
        f"# t x y z qx qy qz qw\n1.7e9 0 0 1 0 0 0 1\n1700000010\t{EAST} {NORTH} 1 0 0 0 1\n",
        f"# t [ms],x_m,Y (m)\n500,0,0\n10500,{EAST},{NORTH}\n",
        "Date;Time;Latitude (°);Longitude (°)\n31.12.2024;23:59:55;45;7\n"
        "01.01.2025;00:00:05;45,001;7,001\n",
        geographic(3, 13),
        geographic("2024-05-17T12:00:00.25Z", "2024-05-17T12:00:10.25Z"),
        geographic("2024-03-31 01:59:55+01:00", "2024-03-31 03:00:05+02:00"),
        geographic("2024/01/02 23:59:55", "2024/01/03 00:00:05"),
        geographic("01/02/2024 11:59:55 AM", "01/02/2024 12:00:05 PM"),
        geographic("17 May 2024 9:00:00 CEST", "17 May 2024 9:00:10 CEST"),
        geographic("23:59:55.5", "00:00:05.5"),
    ],
)
def test_one_track_in_every_format(tmp_path, text):
    track, warnings = read(tmp_path, text)
    assert track.at(0)[:2] == pytest.approx((0, 0), abs=1e-6)
    assert track.at(5)[:2] == pytest.approx((EAST / 2, NORTH / 2), abs=2e-3)
    assert warnings == []


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (geographic("01/02/2024 23:59:55", "02/02/2024 00:00:05"), "day and month"),
        (geographic("02/01/2024 23:59:55", "02/02/2024 00:00:05"), "day and month"),
        (geographic(1_700_000_000_000, 1_700_000_010_000), "as ms since 1970"),
        (geographic(1_700_000_000 * 10**9, 1_700_000_010 * 10**9), "as ns since 1970"),
        (geographic(45000.5, 45000.5 + 10 / 86400), "spreadsheet's days"),
        (geographic(0, 10) + "11,,\n12,0,0\n13,nan,nan\n", "dropped 3"),
        (GPX.replace("</trkseg>", f"{NO_FIX}</trkseg>", 1), "dropped 1"),
        (f"0 0 0 0 0 0 0 1\n10 {EAST} {NORTH} 500 0 0 0 1\n", "mostly along z"),
    ],
)
def test_what_had_to_be_assumed_is_told(tmp_path, text, words):
    track, (warning,) = read(tmp_path, text)
    assert track.at(5)[:2] == pytest.approx((EAST / 2, NORTH / 2), abs=2e-3)
    assert words in warning


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "no rows"),
        ("t,a,b\n0,1,2\n", "no column for x and y"),
        ("x,y\n0,1\n", "no column for t"),
        ("t,x (ft),y (ft)\n0,1,2\n", r"x \(ft\) must be in m"),
        ("t,lat,lon\n0,120,7\n", "line 2: latitude"),
        (geographic("12:34.5", "12:44.5"), "line 2: t = '12:34.5'"),
        (geographic("12:00:00", "25:00:00"), "line 3: t = '25:00:00'"),
        (geographic("2024-05-17 12:00:00Z", "2024-05-17 12:00:10"), "line 3.*time zone"),
        (geographic("2024-10-27 02:59:55 CEST", "2024-10-27 02:00:05 CET"), "line 3.*time zone"),
        (GPX[:150], "not readable as GPX"),
        (GPX.replace("time>", "name>"), "no GPX points with times"),
        ("<kml></kml>", "no GPX points"),
        ("0 0 0 0 0 0 0 1\n1 0 0\n", "not readable as TUM"),
        ("\0\0\0\0", "not a text file"),
    ],
)
def test_a_refusal_names_the_cause_and_lists_the_formats(tmp_path, text, words):
    with pytest.raises(InputError, match=f"{words}.*NavSatFix; GPX; TUM.*CSV"):
        read(tmp_path, text)


@pytest.mark.parametrize(
    ("head", "row", "tail"),
    [
        ("t,x,y\n", "{0},{0}.5,1\n", ""),
        ("", "{0} {0}.5 1 0 0 0 0 1\n", ""),
        ("<gpx>", '<wpt lat="1" lon="1"><time>{0}-01-01T00:00:00Z</time></wpt>\n', "</gpx>"),
    ],
)
def test_a_track_is_never_held_as_objects(tmp_path, monkeypatch, head, row, tail):
    """Each further position costs its text and a few numbers."""
    monkeypatch.setattr("turret_guidance.bags.track.MAX_BYTES", 2**18)  # A buffer of that size.

    def peak(count):
        text = head + "".join(map(row.format, range(1000, 1000 + count))) + tail
        (path := tmp_path / "track").write_text(text)
        tracemalloc.start()
        read_track(path, {}, print)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most - len(text)

    peak(2)  # Loads the libraries.
    assert peak(4000) - peak(1000) < 3000 * 64
