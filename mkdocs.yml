site_name: Strikebook
site_dir: build/site
use_directory_urls: false
strict: true
theme:
  name: readthedocs
  highlightjs: false
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - Start: index.md
  - Guides:
      - client.md
      - pytest.md
      - ci.md
      - feed-handler.md
      - markets.md
  - Protocols:
      - connecting.md
      - messages.md
      - fix.md
      - drop.md
      - feeds.md
      - reference.md
  - Rules:
      - rules.md
      - editions.md
      - rulebooks.md
      - glossary.md
  - Tools:
      - venue.md
      - certify.md
      - control-api.md
      - python.md
      - console.md
  - Running it:
      - storage.md
      - operations.md
      - deployment.md
      - performance.md
      - architecture.md
