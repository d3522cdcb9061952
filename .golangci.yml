version: "2"
linters:
  default: standard
  enable:
    - copyloopvar
    - depguard
    - errorlint
    - gocritic
    - intrange
    - lll
    - misspell
    - nilerr
    - nolintlint
    - revive
    - unconvert
    - usetesting
  settings:
    # The layout. A row imports only the rows below it, and packages of its own folders:
    #
    #   cmd, scripts
    #   internal/tuner
    #   internal/gobench
    #   internal/present
    #   harness/suite
    #   harness, kernels (neither imports the other)
    #   internal/measure
    #   harness/result, harness/machine
    #   internal/{atomicfile,cpu,input,profile,recurrence,testkit}, configs
    #
    # Each rule closes one row to the files below it. scripts/layoutcheck has the checks
    # that take more than one file's imports.
    depguard:
      rules:
        tuner:
          files:
            - $all
            - "!${config-path}/{cmd,scripts}/**"
            - "!${config-path}/internal/tuner/**"
          deny:
            - pkg: github.com/crossover/crossover/internal/tuner
              desc: a row imports only the rows below it
        gobench:
          files:
            - $all
            - "!${config-path}/{cmd,scripts}/**"
            - "!${config-path}/internal/{tuner,gobench}/**"
          deny:
            - pkg: github.com/crossover/crossover/internal/gobench
              desc: a row imports only the rows below it
        present:
          files:
            - $all
            - "!${config-path}/{cmd,scripts}/**"
            - "!${config-path}/internal/{tuner,gobench,present}/**"
          deny:
            - pkg: github.com/crossover/crossover/internal/present
              desc: a row imports only the rows below it
        suite:
          files:
            - $all
            - "!${config-path}/{cmd,scripts}/**"
            - "!${config-path}/internal/{tuner,gobench,present}/**"
            - "!${config-path}/harness/suite/**"
          deny:
            - pkg: github.com/crossover/crossover/harness/suite
              desc: a row imports only the rows below it
        harness:
          files:
            - $all
            - "!${config-path}/{cmd,scripts}/**"
            - "!${config-path}/internal/{tuner,gobench,present}/**"
            - "!${config-path}/harness/suite/**"
            - "!${config-path}/harness/*.go"
          deny:
            - pkg: github.com/crossover/crossover/harness$
              desc: a row imports only the rows below it, and kernels not harness
        kernels:
          files:
            - $all
            - "!${config-path}/{cmd,examples,scripts}/**"
            - "!${config-path}/internal/{tuner,gobench,present}/**"
            - "!${config-path}/harness/suite/**"
            - "!${config-path}/kernels/**"
          deny:
            - pkg: github.com/crossover/crossover/kernels
              desc: a row imports only the rows below it, and harness not kernels
        measure:
          files:
            - $all
            - "!${config-path}/{cmd,scripts}/**"
            - "!${config-path}/internal/{tuner,gobench,present,measure}/**"
            - "!${config-path}/harness/suite/**"
            - "!${config-path}/harness/*.go"
            - "!${config-path}/kernels/**"
          deny:
            - pkg: github.com/crossover/crossover/internal/measure
              desc: a row imports only the rows below it
        result-and-machine:
          files:
            - $all
            - "!${config-path}/{cmd,scripts}/**"
            - "!${config-path}/internal/{tuner,gobench,present,measure}/**"
            - "!${config-path}/harness/**"
          deny:
            - pkg: github.com/crossover/crossover/harness/result
              desc: a row imports only the rows below it, and kernels not harness
            - pkg: github.com/crossover/crossover/harness/machine
              desc: a row imports only the rows below it, and kernels not harness
        testkit:
          files:
            - "!$test"
            - "!${config-path}/internal/testkit/**"
          deny:
            - pkg: github.com/crossover/crossover/internal/testkit
              desc: it is for tests only
    errcheck:
      exclude-functions:
        - (*os.File).Close # checked wherever the file was written
        - (*github.com/gofrs/flock.Flock).Close
        - fmt.Fprintf # warnings and progress; results check their writes
        - fmt.Fprint
        - fmt.Fprintln
        - os.Remove # of temporary files
        - os.RemoveAll
    lll:
      line-length: 120
      tab-width: 4
  exclusions:
    rules:
      # avo is a language for assembly, made to be imported with a dot.
      - path: kernels/internal/asmgen/
        text: dot.imports
      # x != x is the test for NaN in generic code.
      - linters: [gocritic, staticcheck]
        source: '\b(\w+) != \w+\b'
        text: dupSubExpr|SA4000
      # !(x >= y) is not x < y when one of them is NaN.
      - linters: [staticcheck]
        source: '!\(.* [<>]=? '
        text: QF1001
formatters:
  enable:
    - gofmt
run:
  relative-path-mode: cfg
