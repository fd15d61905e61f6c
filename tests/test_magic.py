import io

import pytest
from helpers import quiet
from numpy.testing import assert_allclose

import dirinfer as di

SITES = """site\tdir_dec\tdir_inc\tdir_tilt_correction\tdir_comp_name\tdir_polarity\tbed_dip_direction\tbed_dip
007\t10\t40\t0\tA\tn
007\t15\t50\t100.0\tA\tn
007\t100\t5\t100\tB
007\t\t\t\t\t\t90\t12
008\t200\t-45\t0\tA\tr
008\t202\t-52\t100\tA\tr
"""
CHOICE = {"dir_tilt_correction": 100, "dir_comp_name": "A"}


def read(text, **options):
    return di.read(io.StringIO(text), **options)


@pytest.mark.parametrize("start", ["tab\tsites\n", "tab \tsites\n", "tab delimited\tsites\n", ""])
def test_frames_and_components_must_be_chosen(start):
    with pytest.raises(di.DataError, match=r"dir_comp_name.*dir_tilt_correction.*where="):
        read(start + SITES)
    sample = read(start + SITES, where=CHOICE, by="dir_polarity")
    assert sample.to_frame()[["dec", "inc", "site"]].to_numpy().tolist() == [
        [15, 50, "007"],
        [202, -52, "008"],
    ]
    assert sample.labels == ("n", "r") and sample.column("bed_dip")[0] == 12


def test_frames_may_be_the_groups():
    assert len(read("tab\tsites\n" + SITES, where={"dir_comp_name": "A"}, by="dir_tilt_correction")) == 4


def test_a_contribution_with_bedding_in_its_samples():
    samples = "tab\tsamples\nsample\tsite\tdir_dec\tdir_inc\tbed_dip_direction\tbed_dip\ns1\t008\t199\t-44\t80\t15\n"
    text = ">>>>>>>>>>\n".join(["tab\tcontribution\nid\n1\n", "tab\tsites\n" + SITES, samples])
    assert read(text, where=CHOICE).column("bed_dip").tolist() == [12, 15]
    assert len(read(text, table="samples")) == 1
    with pytest.raises(di.DataError, match="'contribution', 'sites', 'samples'"):
        read(text, table="specimens")
    with pytest.raises(di.DataError, match="line 16, column 'dir_inc'"):
        read(text.replace("-44", "x"), table="samples")


def test_a_site_is_counted_once():
    with pytest.warns(di.InferenceWarning, match="repeat a site.*008"):
        assert len(read("tab\tsites\n" + SITES + "008\t202\t-52\t100\tA", where=CHOICE)) == 2
    conflicting = "tab\tsites\n" + SITES + "008\t190\t-50\t100\tA"
    with pytest.raises(di.DataError, match=r"different directions for site '008'.*repeats="):
        read(conflicting, where=CHOICE)
    assert len(read(conflicting, where=CHOICE, repeats="keep")) == 3


@quiet
def test_pmagpys_tables_give_the_published_sites(pmagpy_files):
    for name in "sites.txt", "contribution_11087_v3.0.txt":
        sample = di.read(
            pmagpy_files / "3_0/Osler" / name, where={"dir_tilt_correction": 100}, by="dir_polarity"
        )
        assert_allclose(
            di.describe(sample).loc[["n", "r"], ["n", "dec", "inc"]],
            [[5, 296.46, 39.46], [25, 114.97, -57.57]],
            atol=0.01,
        )
        assert sorted(sample.column("bed_dip")) == sorted(di.datasets.load("nipigon").column("bed_dip"))
    sites = di.read(pmagpy_files / "3_0/McMurdo/sites.txt").column("site").tolist()
    assert len(sites) == len(set(sites)) and set(di.datasets.load("mcmurdo").column("site")) <= set(sites)
