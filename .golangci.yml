version: "2"
linters:
  default: standard
  enable:
    - copyloopvar
    - errorlint
    - gocritic
    - intrange
    - misspell
    - nilerr
    - nolintlint
    - revive
    - unconvert
    - usetesting
  settings:
    errcheck:
      exclude-functions:
        - (*os.File).Close # checked wherever the file was written
        - (*github.com/gofrs/flock.Flock).Close
        - fmt.Fprintf # warnings and progress; results check their writes
        - fmt.Fprint
        - fmt.Fprintln
        - os.Remove # of temporary files
        - os.RemoveAll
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
