site_name: Slingproof
site_description: Angry-Birds-style puzzles, checked with solvers and physics
site_dir: out/site
use_directory_urls: false  # so that it opens from disk, and pictures have the same paths as in the repository
strict: true
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
theme:
  name: material
  font: false  # they would come from the network
  icon: {logo: material/bird}
  favicon: site/icon.svg
  features: [content.code.copy, navigation.footer, navigation.top, search.highlight, toc.integrate]
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
      primary: blue grey
      toggle: {icon: material/weather-night, name: Switch to dark mode}
    - media: "(prefers-color-scheme: dark)"
      scheme: slate
      primary: blue grey
      toggle: {icon: material/weather-sunny, name: Switch to light mode}
extra:
  polyfills: [search/instead-of-iframe-worker.js]  # without that word in a name, Material fetches the library
extra_css: [site/site.css]
extra_javascript: [site/live.js, site/plank.js]
markdown_extensions:
  - md_in_html
  - toc: {permalink: true}
  - pymdownx.arithmatex: {generic: true}
  - pymdownx.highlight
  - pymdownx.superfences
plugins:
  - search:
      separator: '[\s\-.,:=()`]+'
  - offline
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_section_style: list
            docstring_options: {warnings: false}  # a sentence under `Returns:` needs no type
            filters: ["!^_"]
            members_order: source
            separate_signature: true
            show_bases: false
            show_if_no_docstring: true
            show_labels: false
            show_root_full_path: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false
            signature_crossrefs: true
hooks: [scripts/site.py]
nav:
  - Start: index.md
  - Lessons:
      - Overview: lessons/README.md
      - lessons/1-np-hard.md
      - lessons/2-in-np.md
      - lessons/3-break-a-gadget.md
      - lessons/4-stability.md
      - lessons/5-without-numbers.md
      - lessons/6-birds-and-chance.md
  - Guides:
      - from-cnf.md
      - does-it-stand.md
      - own-gadget.md
      - netlists.md
      - own-reduction.md
      - teaching.md
      - generating.md
  - Hardness proofs:
      - reduction.md
      - paper.md
      - verification.md
      - account.md
      - gadgets.md
      - proofs.md
      - model.md
      - variants.md
      - circuits.md
  - Structures:
      - stability.md
      - repair.md
      - relations.md
      - networks.md
      - support.md
      - qualitative-stability.md
      - difficulty.md
  - Ordinary levels:
      - simulator.md
      - science-birds.md
      - solving.md
      - agents.md
      - iratus.md
      - sketch.md
      - metrics.md
      - generators-evidence.md
  - Reference:
      - guarantees.md
      - commands.md
      - options.md  # this page and those of the API are written by scripts/reference.py
      - formats.md
      - python.md
      - batches.md
      - viewer.md
      - performance.md
      - architecture.md
  - API:
      - api-slingproof.md
      - api-era.md
      - api-formal.md
      - api-gadgets.md
      - api-reductions.md
  - glossary.md
