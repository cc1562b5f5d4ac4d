# Save as .github/workflows/certify.yml, and set the variable STRIKEBOOK_REPOSITORY to a Git URL.
name: certify
on: [push, pull_request]

jobs:
  certify:
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: pip install "git+$REPOSITORY"
        env:
          REPOSITORY: ${{ vars.STRIKEBOOK_REPOSITORY }}
      - run: strikebook certify --suite all --junit junit.xml --html report.html -- ./your-client
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: certification
          path: |
            junit.xml
            report.html
