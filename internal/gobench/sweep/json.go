package sweep

import (
	"encoding/json"
	"errors"
	"fmt"
	"regexp"

	"github.com/crossover/crossover/internal/input/textfile"
)

var (
	// The key by which each tool's JSON is known. That of go test -json has neither.
	toolPattern = regexp.MustCompile(`^\s*\{\s*"(context|benchmarks|results)"\s*:`)

	// Google Benchmark writes these, which JSON lacks.
	notANumber = regexp.MustCompile(`([^\\]"\s*:\s*)-?(?:NaN|nan|Infinity|inf)\b`)
)

// readJSON reads a file of Google Benchmark or of hyperfine. It returns nil for any other.
func readJSON(name string, data []byte, warn func(string)) (*savedFile, error) {
	text, err := textfile.Decode(name, data)
	if err != nil || !toolPattern.Match(text.Text) && !hasResults(text.Text) {
		return nil, nil //nolint:nilerr // the reader of Go's format takes any bytes
	}
	text.Text = notANumber.ReplaceAll(text.Text, []byte("${1}null"))
	var both struct {
		googleFile
		hyperfineFile
	}
	if err := json.Unmarshal(text.Text, &both); err != nil {
		offset := len(text.Text)
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			offset = int(syntax.Offset)
		} else if mistyped, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
			offset = int(mistyped.Offset)
		}
		return nil, text.Fault(offset, fmt.Errorf("not the JSON of Google Benchmark or of hyperfine: %w", err))
	}
	if both.Results != nil {
		return both.hyperfineFile.saved(warn), nil
	}
	return both.googleFile.saved(warn), nil
}

// hasResults reports whether text is one object with either tool's list, wherever that stands.
func hasResults(text []byte) bool {
	var keys map[string]json.RawMessage
	return json.Unmarshal(text, &keys) == nil && (keys["benchmarks"] != nil || keys["results"] != nil)
}
