"""The layout, the generated files and the public names."""

import ast
import importlib
import inspect
import pkgutil
import shutil
import subprocess
import sys

import docs
import nbformat
import notebooks
import pytest
from notebooks import ROOT

import dirinfer as di

LAYERS = ["core", "io", "models", "plots", "papers", "methods"]
PUBLIC = {
    di: """CirclePlot DataError Globe InferenceWarning Sample Stereonet common_mean_test compare confidence_cone
        confidence_ellipse datasets describe dispersion dispersion_interval distribution_set fold_test from_angles
        goodness_of_fit le_cam_test local_power location_region location_test manifolds mean_axis mean_direction
        mean_location mean_on models pairwise pseudo_fvml_test rank_test read relative_efficiency reversal_test
        simulate symmetry_test tilt_correct trend uniformity_test virtual_poles watson_anova""",
    di.models: "Bingham Fisher Kent Linear Logarithmic Logistic MatrixFisher Rotational Watson",
    di.manifolds: "Manifold Orthogonal SpecialOrthogonal Sphere Stiefel",
    di.datasets: "frames load names",
}


def modules_in(folder):
    return {
        path.relative_to(folder): path.read_text()
        for path in folder.rglob("*.py")
        if path.name != "_modidx.py"
    }


def test_modules_are_in_step_with_their_notebooks(tmp_path):
    for name in "nbs", "tools":
        shutil.copytree(ROOT / name, tmp_path / name)
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    subprocess.run([sys.executable, "tools/notebooks.py", "export"], cwd=tmp_path, check=True)
    assert modules_in(tmp_path / "dirinfer") == modules_in(ROOT / "dirinfer"), (
        "run: python tools/notebooks.py export"
    )


def test_the_readme_and_the_reference_are_in_step():
    for path, content in (docs.readme() | docs.api_reference()).items():
        assert path.read_bytes() == content, "run: python tools/docs.py"


def imported_layers(node):
    for child in ast.walk(node):
        if (
            isinstance(child, ast.ImportFrom)
            and child.module
            and (child.level or child.module.startswith("dirinfer."))
        ):
            yield child.module.removeprefix("dirinfer.").split(".")[0]


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_imports_only_from_above(layer):
    below = {*LAYERS[LAYERS.index(layer) + 1 :], "cli"}
    for path in (ROOT / "dirinfer" / layer).glob("*.py"):
        for node in ast.parse(path.read_text()).body:
            deferred = (
                set() if isinstance(node, ast.ImportFrom) else {"plots"}
            )  # plot methods, and their annotations
            assert not set(imported_layers(node)) & below - deferred, path


def test_importing_is_light():
    heavy = ["matplotlib", "cartopy", "nbdev", "fastcore", "scipy.stats", "joblib", "pooch", "openpyxl"]
    code = f"import sys, dirinfer; print([name for name in {heavy} if name in sys.modules])"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.strip() == "[]"


def test_nothing_is_public_by_accident():
    for module, names in PUBLIC.items():
        assert sorted(module.__all__) == names.split()
        assert all(inspect.getdoc(getattr(module, name)) for name in module.__all__)
    allowed = {"main", *" ".join(PUBLIC.values()).split()}
    for found in pkgutil.walk_packages(di.__path__, "dirinfer."):
        assert set(getattr(importlib.import_module(found.name), "__all__", [])) <= allowed, found.name


def test_stored_outputs_are_clean_and_small():
    for path in notebooks.all_notebooks():
        outputs = [output for cell in nbformat.read(path, 4).cells for output in cell.get("outputs", [])]
        assert not any(
            output.output_type == "error" or "site-packages" in output.get("text", "") for output in outputs
        ), path
        assert path.stat().st_size < 1.5e6, path


@pytest.mark.notebooks
@pytest.mark.parametrize(
    "path", notebooks.all_notebooks(), ids=lambda path: str(path.relative_to(ROOT / "nbs"))
)
def test_notebook_runs_with_its_solutions(path, request):
    stored = nbformat.read(path, 4)
    if any(
        f'"{name}"' in cell.source for cell in stored.cells for name in ("occupations", "osler", "qrs_loops")
    ):
        request.getfixturevalue("downloads")
    fresh = notebooks.execute(path)
    for old, new in zip(stored.cells, fresh.cells, strict=True):
        shown = [
            [output.output_type for output in cell.get("outputs", []) if output.output_type != "stream"]
            for cell in (old, new)
        ]
        assert shown[0] == shown[1], (
            f"the stored outputs are stale; run: python tools/notebooks.py run {path}"
        )
