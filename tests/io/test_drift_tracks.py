"""Tracks from NetCDF and from tables. The map is 9 × 9 cells, and its middle is cell 41."""

import io
import zlib
from datetime import datetime

import numpy as np
import openpyxl
import pytest
from pyproj import Transformer
from scipy.io import netcdf_file

from sagmodel import LimitError, ScenarioError
from sagmodel.io._tracks import holds_tracks, read_tracks
from sagmodel.io._tracks.laying import Stage
from sagmodel.io._tracks.times import iso_text, seconds_at
from tests.support.places import degrees, game_at, lattice_at

MAP = lattice_at(-40, -20)
STAGE = Stage(MAP, 4)
HOURS = {"units": "hours since 2030-05-01 06:00"}
STATES = {"flag_values": np.int32([0, 1, 2]), "flag_meanings": "active evaporated stranded"}
GONE = np.nan


@pytest.fixture
def h5py():
    return pytest.importorskip("h5py")


def classic(variables):
    out = io.BytesIO()
    file = netcdf_file(out, "w")
    for name, (dimensions, values, attributes) in variables.items():
        values = np.asarray(values)
        for dimension, size in zip(dimensions, values.shape, strict=True):
            if dimension not in file.dimensions:
                file.createDimension(dimension, size)
        kind = "i4" if values.dtype == np.int64 else values.dtype
        variable = file.createVariable(name, np.dtype(kind), dimensions)
        variable[:] = values
        variable._attributes.update(attributes)
    file.flush()
    return out.getvalue()


def modern(variables, change=lambda file: None):
    out = io.BytesIO()
    with pytest.importorskip("h5py").File(out, "w", track_order=True) as file:
        for name, (_, values, attributes) in variables.items():
            dataset = file.create_dataset(name, data=values, compression="gzip", shuffle=True)
            dataset.attrs.update(attributes)
        for name, (dimensions, values, _) in variables.items():
            for axis, dimension in enumerate(dimensions):
                if dimension not in file:
                    file.create_dataset(dimension, (np.shape(values)[axis],), "f4")
                    file[dimension].make_scale(
                        "This is a netCDF dimension but not a netCDF variable"
                    )
                if dimension != name:
                    file[name].dims[axis].attach_scale(file[dimension])
                else:
                    file[name].make_scale(name)
        change(file)
    return out.getvalue()


either_kind = pytest.mark.parametrize("write", [classic, modern])


def along(easts, lattice=MAP):
    """Return the longitudes and latitudes so many cells east of the middle."""
    easts = np.array(easts, dtype=float)
    x, y = degrees(lattice, np.nan_to_num(easts), np.zeros(easts.shape))
    return np.where(np.isnan(easts), GONE, x), np.where(np.isnan(easts), GONE, y)


def opendrift(easts, status=None, time=HOURS, lattice=MAP):
    (x, y), both = along(easts, lattice), ("trajectory", "time")
    variables = {"time": (("time",), np.arange(x.shape[1], dtype=float), time)}
    variables |= {"lon": (both, x, {}), "lat": (both, y, {})}
    return variables | ({"status": (both, status, STATES | {"_FillValue": -9})} if status else {})


def read(data, stage=STAGE, **options):
    return read_tracks("file", data.encode() if isinstance(data, str) else data, stage, **options)


def cells(*arguments, **options):
    return read(*arguments, **options).cells.tolist()


@either_kind
def test_each_fate_of_a_particle(write):
    easts = [[0, 1, 2, 3], [GONE, GONE, 0, 1], [0, 1, GONE, GONE], [0, 1, 2, GONE], [3, 5, 4, 9]]
    status = [[0, 0, 0, 0], [-9, -9, 0, 0], [0, 2, -9, -9], [0, 0, 1, -9], [0, 0, 0, 0]]
    laid = read(write(opendrift([*easts, [GONE] * 4], [*status, [-9] * 4])), Stage(MAP, 5))
    assert laid.cells.tolist() == [
        [41, 42, 43, 44, 0],
        [0, 0, 41, 42, 0],
        [41, 42, 42, 42, 0],
        [41, 42, 0, 0, 0],
        [44, 0, 45, 0, 0],
        [0, 0, 0, 0, 0],
    ]
    assert laid.clock == {"start_time": "2030-05-01T06:00Z", "step_hours": 1}
    said = " ".join(laid.notes)
    for words in ("6 tracks", "until then: 2", "shore: 1", "then on: 1", "time: 1", "time 5 on"):
        assert words in said


def test_a_particle_that_vanishes_with_no_status_is_not_taken_as_stranded():
    assert cells(classic(opendrift([[0, 1, GONE, GONE]]))) == [[41, 42, 0, 0]]


def test_a_stranding_counts_even_if_its_own_position_is_missing():
    assert cells(classic(opendrift([[0, 1, GONE, GONE]], [[0, 0, 2, -9]]))) == [[41, 42, 42, 42]]


@either_kind
def test_gnome_s_particles_are_followed_by_id_and_may_refloat(write):
    x, y = along([0, 0, -1, -1, 1, 2, 1, 2])
    meanings = {"flag_meanings": "0:not_released 2:in_water 3:on_land 7:off_maps"}
    variables = {
        "time": (("time",), [0.0, 1, 2, 3, 4], HOURS),
        "particle_count": (("time",), [0, 2, 2, 3, 1], {}),
        "id": (("data",), [7, 3, 3, 9, 7, 9, 3, 3], {}),
        "status_codes": (("data",), [2, 2, 3, 0, 7, 2, 2, 2], meanings),
        "longitude": (("data",), x, {}),
        "latitude": (("data",), y, {}),
    }
    expected = [[0, 41, 40, 42, 43], [0, 41, 41, 0, 0], [0, 0, 0, 43, 0]]
    variables["longitude"][1][4], variables["latitude"][1][4] = degrees(MAP, 0.5, 0)
    assert cells(write(variables), Stage(MAP, 5)) == expected
    assert cells(write(variables), Stage(MAP, 5), names=["9"]) == expected[2:]


@either_kind
def test_the_dimensions_tell_time_from_particles_in_a_square_array(write):
    variables = opendrift([[0, 1], [2, 3]])
    for name in ("lon", "lat"):
        variables[name] = ("time", "trajectory"), *variables[name][1:]
    assert cells(write(variables), Stage(MAP, 2)) == [[41, 43], [42, 44]]


def test_steps_that_were_never_written_hold_no_positions():
    variables = opendrift([[0, 1]])
    assert cells(modern(variables | {"time": (("time",), [0.0, 1, 2], HOURS)})) == [[41, 42, 0, 0]]


def test_chunks_that_were_never_written_hold_no_positions():
    variables = opendrift([[0, 1, 2]])

    def write_the_end(file):
        for name in ("lon", "lat"):
            file.create_dataset(name, (1, 3), "f8", chunks=(1, 2))[0, 2] = variables[name][1][0, 2]

    assert cells(modern({"time": variables["time"]}, write_the_end)) == [[0, 0, 43, 0]]


def test_rows_of_their_own_lengths_and_times():
    x, y = along([0, 2, 1, 1, 3])
    variables = {
        "size": (("trajectory",), [2, 3], {"sample_dimension": "obs"}),
        "time": (("obs",), [0.0, 2, 1, 2, 3], HOURS),
        "lon": (("obs",), x, {}),
        "lat": (("obs",), y, {}),
    }
    assert cells(classic(variables), Stage(MAP, 4, (), None, 1)) == [
        [41, 42, 43, 0],
        [0, 42, 42, 44],
    ]


def test_the_game_s_own_clock_is_kept_and_interpolated():
    stage = Stage(MAP, 5, (), "2030-05-01T07:45+02:00", 0.25)
    laid = read(classic(opendrift([[-2, 2, 2]])), stage)
    assert (laid.cells.tolist(), laid.clock) == ([[0, 39, 40, 41, 42]], {})


@pytest.mark.parametrize("turn", [False, True])
def test_a_track_crosses_180_degrees_the_short_way(turn):
    lattice = lattice_at(-40, 180)
    variables = opendrift([[-3, 3]], lattice=lattice)
    if turn:
        variables["lon"][1][:] %= 360
    assert cells(classic(variables), Stage(lattice, 4, (), None, 1 / 3)) == [[38, 40, 42, 44]]


@either_kind
def test_packed_numbers_and_fill_values(write):
    variables = opendrift([[0, 1, 2, 3]])
    both, x, _ = variables["lon"]
    packed = np.int16(np.round((x + 20) * 1e4))
    packed[0, 0], variables["lat"][1][0, 3] = 777, 9.969209968386869e36
    packing = {"scale_factor": 1e-4, "add_offset": -20.0, "_FillValue": np.int16(777)}
    assert cells(write(variables | {"lon": (both, packed, packing)})) == [[0, 42, 43, 0]]


def test_obstacles_give_way_to_open_cells_only_at_the_shore():
    land = tuple(cell for cell in range(1, 82) if (cell - 1) % 9 > 4)
    ways = [[0, 1, 3, 0], [0, 3, GONE, GONE], [0, 1, GONE, GONE]]
    data = classic(opendrift(ways, [[0] * 4, [0, 2, -9, -9], [0, 2, -9, -9]]))
    laid = read(data, Stage(MAP, 4, land))
    assert laid.cells.tolist() == [[41, 41, 0, 41], [41, 0, 0, 0], [41, 41, 41, 41]]
    assert "smaller cells would mend that: 2." in " ".join(laid.notes)


def test_too_many_tracks_are_thinned_evenly_and_equal_ones_stay(monkeypatch):
    monkeypatch.setenv("SAGMODEL_MAX_TRACK_POINTS", "17")
    laid = read(classic(opendrift([[0] * 4] * 4 + [[1] * 4] * 4)))
    assert laid.cells[:, 0].tolist() == [41, 41, 42, 42]
    assert "has 8 tracks, and a game of 4 times can hold 4" in laid.notes[0]


def test_the_start_follows_the_tracks_unless_there_is_a_prior():
    game, data = game_at(-40, -20), classic(opendrift([[GONE, 1, 2, 3], [-1, 0, 0, 0]]))
    laid = read(data, Stage.of(game))
    adrift = game.replace(**laid.changes(game))
    assert (adrift.start_cells, adrift.evades, adrift.place.step_hours) == ((40, 42), 0, 1)
    game = adrift.replace(prior=[1] + [0] * 80, evades=0.25)
    again = game.replace(**laid.changes(game))
    assert (again.start_cells, again.evades) == ((1,), 0.25)


def test_a_miss_says_where_and_when_the_tracks_are():
    data = classic(opendrift([[0, 0, 0]]))
    late = read(data, Stage(MAP, 4, (), "2031-01-01", 1))
    assert "from 2030-05-01 06:00 UTC to 2030-05-01 08:00 UTC, around 40°00′S 20°00′W" in late.miss
    assert late.better_start == "2030-05-01T06:00Z"
    assert "111 km from the map's middle. Move" in read(data, Stage(lattice_at(-41, -20), 4)).miss
    assert "swapped" in read(data, Stage(lattice_at(-20, -40), 4)).miss
    with pytest.raises(ScenarioError, match="no track that is on the map"):
        late.changes(game_at(-40, -20))


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("1970-01-01", "1970-01-01T00:00Z"),
        ("2030-5-1 6:0:0.0 -6:00", "2030-05-01T12:00Z"),
        ("2030-05-01T06:00:30+0530", "2030-05-01T00:30:30Z"),
        ("2030-05-01 06:00:00 UTC", "2030-05-01T06:00Z"),
        ("2030-05-01 06:00:00 0:00", "2030-05-01T06:00Z"),
        ("20300501T060000Z", "2030-05-01T06:00Z"),
        ("5/13/2030 12:30 AM", "2030-05-13T00:30Z"),
        ("1 May 2030 18:00", "2030-05-01T18:00Z"),
    ],
)
def test_spellings_of_a_time(text, meant):
    assert iso_text(seconds_at(text)) == meant


GOOD = opendrift([[0, 1, 2]])
GRID = GOOD | {"lon": (("lon",), [1.0, 2, 3], {}), "lat": (("lat",), [1.0, 2, 3], {})}


@either_kind
@pytest.mark.parametrize(
    ("variables", "cause"),
    [
        ({"time": GOOD["time"]}, "no variable for the longitude; its variables are 'time'"),
        (GRID, "If it holds a grid"),
        (opendrift([[0, 1]], time={"units": "moons since 2030-05-01"}), "cannot be understood"),
        (opendrift([[0, 1]], time=HOURS | {"calendar": "360_day"}), "not the real one"),
        (opendrift([[GONE, GONE]]), "no position of any particle"),
        (opendrift([[0], [1]]), "only one time"),
    ],
)
def test_a_file_is_refused_by_its_cause(write, variables, cause):
    with pytest.raises(ScenarioError, match=f"^file: .*{cause}"):
        read(write(variables))


@either_kind
def test_a_damaged_file_is_read_or_refused_and_never_crashes(write):
    data, random = write(opendrift([[0, 1, 2]], [[0, 0, 2]])), np.random.default_rng(1)
    with pytest.raises(ScenarioError, match="damaged NetCDF file, or is cut off"):
        read(data[: len(data) // 2])
    for _ in range(60):
        damaged = bytearray(data)
        damaged[random.integers(8, len(data))] = random.integers(256)
        try:
            read(bytes(damaged))
        except ScenarioError as error:
            assert str(error).startswith("file: ")


def test_what_a_file_unpacks_to_is_bounded(h5py):
    def enlarge(file):
        for name in ("lon", "lat"):
            file.create_dataset(name, (10**6, 10**4), "f4", chunks=(100, 100))

    def inflate(file):
        file["lon"].id.write_direct_chunk((0, 0), zlib.compress(bytes(10**6)))

    with pytest.raises(LimitError, match="unpacks to 10,000,000,000 positions"):
        read(modern({"time": GOOD["time"]}, enlarge))
    with pytest.raises(ScenarioError, match="damaged"):
        read(modern(GOOD, inflate))


@pytest.mark.parametrize("way", ["link", "storage", "virtual"])
def test_no_other_file_is_read(h5py, way, tmp_path):
    other, raw = tmp_path / "other.nc", tmp_path / "raw"
    other.write_bytes(modern(GOOD))
    raw.write_bytes(GOOD["lon"][1].tobytes())

    def link(file):
        if way == "link":
            file["lon"] = h5py.ExternalLink(other, "lon")
        elif way == "storage":
            file.create_dataset("lon", (1, 3), "f8", external=[(str(raw), 0, 24)])
        else:
            layout = h5py.VirtualLayout((1, 3), "f8")
            layout[:] = h5py.VirtualSource(str(other), "lon", (1, 3))
            file.create_virtual_dataset("lon", layout)
        file["lat"] = GOOD["lat"][1]

    with pytest.raises(ScenarioError, match=r"other file"):
        read(modern({"time": GOOD["time"]}, link))


@pytest.mark.parametrize(
    "text",
    [
        "id,time,lat,lon\na,0,-40,-20\na,2,-40,-19.953",
        "Run 7\n\nLongitude (°E);Latitude (°N);Particle ID;Hours\n-19,953;-40;1;2,0\n-20;-40;1;0",
        "id,time,lat,lon\n1,2030-05-01 06:00,-40,-20\n1,2030-05-01 08:00,-40,-19.953",
        "# track minutes lat lng\n1 0 -40 340\n1 120 -40 340.047",
        "ID,time,latitude,longitude\n,UTC,degrees_north,degrees_east\n"
        "1,2030-05-01T06:00Z,-40,-20\n1,2030-05-01T10:00+02:00,-40,-19.953",
        "name,date,time,lat,long\nb,13/05/2030,23:00,40°S,20°W\nb,14/05/2030,01:00,40 S,19 57.2 W",
        'timestamp,position\n1900000000,"-40, -20"\n1900003600,\n1900007200,40S 19.953W',
    ],
)
def test_spellings_of_a_table(text):
    assert holds_tracks(text.encode())
    assert cells(text, Stage(MAP, 4, (), None, 1)) == [[41, 42, 43, 0]]


def test_a_workbook_with_dates():
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["id", "time", "lat", "lon"])
    book.active.append([1, datetime(2030, 5, 1, 6), -40, -20])
    book.active.append([1, datetime(2030, 5, 1, 8), -40, -19.953])
    book.save(out)
    assert holds_tracks(out.getvalue())
    laid = read(out.getvalue())
    assert (laid.cells.tolist(), laid.clock["start_time"]) == (
        [[41, 43, 0, 0]],
        "2030-05-01T06:00Z",
    )


def test_a_table_s_states_weights_and_projection():
    x, y = Transformer.from_crs(4326, 32727, always_xy=True).transform(*degrees(MAP, 1, 0))
    rows = ["a,0,beached,3", "b,1,active,1", "b,2,active,", "b,3,outside,"]
    text = "\n".join(["x,y,id,hours,status,weight", *(f"{x},{y},{row}" for row in rows)])
    laid = read(text, projection="EPSG:32727")
    assert laid.cells.tolist() == [[42, 42, 42, 42], [0, 42, 42, 0]]
    assert (laid.weights.tolist(), laid.clock) == ([3, 1], {"step_hours": 1})
    with pytest.raises(ScenarioError, match="Give the projection's EPSG code"):
        read(text)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("1,0,-40,-20\n1,0,-41,-20", "track '1' has two positions at one time"),
        ("1,01/05/2030,-40,-20\n1,02/05/2030,-40,-20", "whether the day or the month"),
        ("1,0,-40,-20\n1,soon,-40,-20", "row 3: 'soon' is not a number"),
        ("1,2030-02-30,-40,-20", "row 2: '2030-02-30' is not a time"),
        ("1,47604.25,-40,-20", "neither dates nor hours"),
        ("1,0,-40,-20\n,1,-40,-20", "row 3: it has no id"),
        ("1,0,north,-20", "row 2: .* is not a latitude and a longitude"),
        ("1,0,-40,5,-20,5", "row 2: it has more entries"),
        ("1,0,(40),(20)", "row 2: brackets may stand for a minus sign"),
        ("1,0,-40,-20\ntotal,0,-40,-20", "row 3: it sums up"),
        ("", "no rows below its header"),
    ],
)
def test_a_table_is_refused_by_its_cause(rows, cause):
    with pytest.raises(ScenarioError, match=f"^file: .*{cause}"):
        read(f"id,time,lat,lon\n{rows}")
