# .github/workflows/build.yml: build, verify, and show the findings in code scanning.
#
# Variables: CLASSGATE_DOWNLOAD and CLASSGATE_SHA256, where your build of classgate is and its digest.
# To let a service do the work, also CLASSGATE_SERVER and the secret CLASSGATE_TOKEN.
name: Build

on:
  push:
  pull_request:

permissions:
  contents: read

jobs:
  build:
    runs-on: ubuntu-latest
    permissions:
      actions: read
      contents: read
      security-events: write
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-java@v4
        with:
          distribution: temurin
          java-version: 17
          cache: maven
      - name: Build
        run: mvn --batch-mode package dependency:copy-dependencies
      - name: Install classgate
        env:
          CLASSGATE_DOWNLOAD: ${{ vars.CLASSGATE_DOWNLOAD }}
          CLASSGATE_SHA256: ${{ vars.CLASSGATE_SHA256 }}
        run: |
          curl --fail --silent --show-error --location --output "$RUNNER_TEMP/classgate" "$CLASSGATE_DOWNLOAD"
          echo "$CLASSGATE_SHA256  $RUNNER_TEMP/classgate" | sha256sum --check
          chmod +x "$RUNNER_TEMP/classgate"
      - name: Verify
        id: verify
        env:
          CLASSGATE_SERVER: ${{ vars.CLASSGATE_SERVER }}
          CLASSGATE_TOKEN: ${{ secrets.CLASSGATE_TOKEN }}
        run: |
          mkdir -p target/dependency
          "$RUNNER_TEMP/classgate" verify target/*.jar --classpath 'target/dependency/*' --target 17 \
            ${CLASSGATE_SERVER:+--server "$CLASSGATE_SERVER"} \
            --format sarif --source-root src/main/java > classgate.sarif
      - name: Show the findings
        # A rejection fails the step before, and is just when the report is wanted.
        if: ${{ !cancelled() && steps.verify.outcome != 'skipped' }}
        uses: github/codeql-action/upload-sarif@v4
        with:
          sarif_file: classgate.sarif
          category: classgate
