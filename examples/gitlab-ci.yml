# Add to .gitlab-ci.yml, and set the variable STRIKEBOOK_REPOSITORY to a Git URL.
certify:
  image: python:3.11
  timeout: 15m
  script:
    - pip install "git+$STRIKEBOOK_REPOSITORY"
    - strikebook certify --suite all --junit junit.xml --html report.html -- ./your-client
  artifacts:
    when: always
    paths: [report.html]
    reports:
      junit: junit.xml
