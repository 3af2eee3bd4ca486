# .gitlab-ci.yml: build, verify, and show the findings as tests of the merge request.
#
# Variables: CLASSGATE_DOWNLOAD and CLASSGATE_SHA256, where your build of classgate is and its digest.
# To let a service do the work, also CLASSGATE_SERVER and the masked CLASSGATE_TOKEN.
default:
  image: maven:3-eclipse-temurin-17

build:
  stage: build
  script:
    - mvn --batch-mode package dependency:copy-dependencies
  artifacts:
    paths:
      - target/*.jar
      - target/dependency/

verify:
  stage: test
  needs: [build]
  script:
    - curl --fail --silent --show-error --location --output classgate "$CLASSGATE_DOWNLOAD"
    - echo "$CLASSGATE_SHA256  classgate" | sha256sum --check
    - chmod +x classgate
    - mkdir -p target/dependency
    - >-
      ./classgate verify target/*.jar --classpath 'target/dependency/*' --target 17
      ${CLASSGATE_SERVER:+--server "$CLASSGATE_SERVER"}
      --format junit > classgate.xml
  artifacts:
    when: always
    reports:
      junit: classgate.xml
