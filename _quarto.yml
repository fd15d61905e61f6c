project:
  type: website
  output-dir: _site
  render:
    - nbs/**/*.ipynb
    - nbs/guide/api.md
    - CONTRIBUTING.md

website:
  title: dirinfer
  page-navigation: true
  sidebar:
    style: docked
    search: true
    collapse-level: 1
    contents:
      - nbs/index.ipynb
      - section: Course
        contents:
          - nbs/course/1_directions.ipynb
          - nbs/course/2_uncertainty.ipynb
          - nbs/course/3_groups.ipynb
          - nbs/course/4_axes.ipynb
          - nbs/course/5_paleomagnetism.ipynb
          - nbs/course/6_frames_and_power.ipynb
      - section: Guide
        contents:
          - nbs/guide/which_method.ipynb
          - nbs/guide/reading_data.ipynb
          - nbs/guide/gallery.ipynb
          - nbs/guide/conventions.ipynb
          - nbs/guide/coming_from.ipynb
          - nbs/guide/api.md
      - section: Papers
        contents:
          - nbs/papers/beran_fisher.ipynb
          - nbs/papers/beran_fisher_rotations.ipynb
          - nbs/papers/beran.ipynb
          - nbs/papers/beran_halfspace.ipynb
          - nbs/papers/beran_compact.ipynb
          - nbs/papers/figueiredo.ipynb
          - nbs/papers/ley_swan_verdebout.ipynb
          - nbs/papers/ley_swan_verdebout_power.ipynb
          - nbs/papers/hendriks_landsman.ipynb
      - section: Methods
        contents:
          - nbs/methods/compare.ipynb
          - nbs/methods/pivotal.ipynb
          - nbs/methods/goodness_of_fit.ipynb
          - nbs/methods/assumptions.ipynb
          - nbs/methods/trend.ipynb
          - nbs/methods/smoothers.ipynb
          - nbs/methods/field_tests.ipynb
          - nbs/methods/reorientation.ipynb
          - nbs/methods/simulation.ipynb
      - section: Evidence
        contents:
          - nbs/evidence/calibration.ipynb
          - nbs/evidence/speed.ipynb
      - section: Models
        contents:
          - nbs/models/base.ipynb
          - nbs/models/rotational.ipynb
          - nbs/models/watson.ipynb
          - nbs/models/bingham.ipynb
          - nbs/models/kent.ipynb
          - nbs/models/matrix_fisher.ipynb
      - section: Plots
        contents:
          - nbs/plots/stereonet.ipynb
          - nbs/plots/projection.ipynb
          - nbs/plots/density.ipynb
          - nbs/plots/circle.ipynb
          - nbs/plots/maps.ipynb
          - nbs/plots/rotations.ipynb
          - nbs/plots/slider.ipynb
          - nbs/plots/charts.ipynb
          - nbs/plots/figures.ipynb
          - nbs/plots/canvas.ipynb
          - nbs/plots/style.ipynb
      - section: Reading
        contents:
          - nbs/io/reading.ipynb
          - nbs/io/decoding.ipynb
          - nbs/io/tables.ipynb
          - nbs/io/workbooks.ipynb
          - nbs/io/columns.ipynb
          - nbs/io/cells.ipynb
          - nbs/io/layouts.ipynb
          - nbs/io/magic.ipynb
          - nbs/io/datasets.ipynb
      - section: Core
        contents:
          - nbs/core/errors.ipynb
          - nbs/core/geometry.ipynb
          - nbs/core/coordinates.ipynb
          - nbs/core/validation.ipynb
          - nbs/core/sample.ipynb
          - nbs/core/groups.ipynb
          - nbs/core/results.ipynb
          - nbs/core/matrices.ipynb
          - nbs/core/resampling.ipynb
          - nbs/core/means.ipynb
          - nbs/core/levels.ipynb
          - nbs/core/manifolds.ipynb
      - section: Package
        contents:
          - nbs/cli.ipynb
          - nbs/datasets.ipynb
          - nbs/manifolds.ipynb
          - CONTRIBUTING.md

format:
  html:
    theme: default
    toc: true
    css: nbs/site.css
