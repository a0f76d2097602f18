site_name: SudocQual
site_description: Audit, explain, repair and publish the authority links of a library catalogue
strict: true
# So that the built pages also open from a folder.
use_directory_urls: false
theme:
  name: readthedocs
  highlightjs: false # It would be fetched from another site.
extra_css: [site.css]
hooks: [tools/site_hooks.py]
plugins: [search]
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - index.md
  - Tutorials:
      - tutorials/koha.md
      - tutorials/national-file.md
      - tutorials/publisher.md
      - tutorials/openrefine.md
  - How-to:
      - how-to/suspect.md
      - how-to/workbench.md
      - how-to/review.md
      - how-to/repair.md
      - how-to/nightly.md
      - how-to/bodies.md
      - how-to/national-file.md
      - how-to/align.md
      - how-to/quality.md
      - how-to/linking.md
      - how-to/clustering.md
      - how-to/evaluating.md
      - how-to/training.md
      - how-to/docker.md
  - Reference:
      - reference/glossary.md
      - reference/commands.md
      - reference/input.md
      - reference/marc.md
      - reference/tables.md
      - reference/vocabularies.md
      - reference/model.md
      - reference/store.md
      - reference/results.md
      - reference/export.md
      - reference/serving.md
      - reference/link-cluster-evaluate.md
      - reference/rules.md
      - reference/criteria.md
      - reference/settings.md
      - reference/controls.md
      - reference/extending.md
      - reference/python.md
  - Explanation:
      - explanation/statuses.md
      - explanation/identity.md
      - explanation/evidence.md
      - explanation/groups.md
      - explanation/measurements.md
      - explanation/method.md
      - explanation/architecture.md
  - CHANGELOG.md
