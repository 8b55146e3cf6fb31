site_name: pulsefuse
strict: true
use_directory_urls: false  # so that the pages open from a folder, without a server
theme:
  name: material
  font: false  # no request leaves the page
  features: [navigation.sections, content.code.copy]
exclude_docs: |
  *.py
  *.dot
  __pycache__
validation: {omitted_files: warn, absolute_links: warn, unrecognized_links: warn, anchors: warn}
hooks: [docs/site_hooks.py]
markdown_extensions: [admonition, tables, pymdownx.superfences, {toc: {permalink: true}}]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [., workflow_lib/public]
          options:
            docstring_style: numpy
            docstring_section_style: list
            docstring_options: {warn_missing_types: false}
            preload_modules: [workflow_lib]
            heading_level: 3
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_bases: false
            merge_init_into_class: true
            members_order: source
nav:
  - README.md
  - Tutorials: [tutorials/track.md, tutorials/study.md, tutorials/benchmark.md]
  - How-tos: [hypotension.md, live.md, download.md, cluster.md, reruns.md, provenance.md, workflow.md, development.md]
  - Explanations:
      [heartbeats.md, beyond.md, alarms.md, accuracy.md, speed.md, methods.md, artifacts.md, studies.md, scorecard.md,
       simulator.md]
  - Reference:
      [glossary.md, api.md, track.md, cohort.md, records.md, configuration.md, plugins.md, database.md]
