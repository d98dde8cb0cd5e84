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
  name: readthedocs
  highlightjs: false  # it would come from the network
  navigation_depth: 2
extra_css: [site.css]
markdown_extensions: [md_in_html]
hooks: [scripts/site.py]
nav:
  - index.md
  - Guides:
      - from-cnf.md
      - does-it-stand.md
      - own-gadget.md
      - netlists.md
      - own-reduction.md
      - teaching.md
      - generating.md
  - Lessons:
      - lessons/README.md
      - lessons/1-np-hard.md
      - lessons/2-in-np.md
      - lessons/3-break-a-gadget.md
      - lessons/4-stability.md
      - lessons/5-without-numbers.md
      - lessons/6-birds-and-chance.md
  - Reference:
      - guarantees.md
      - commands.md
      - formats.md
      - python.md
      - batches.md
      - viewer.md
      - performance.md
      - architecture.md
  - Hardness proofs:
      - reduction.md
      - paper.md
      - verification.md
      - gadgets.md
      - proofs.md
      - model.md
      - account.md
      - variants.md
      - circuits.md
  - Structures:
      - stability.md
      - repair.md
      - three-blocks.md
      - relations.md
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
