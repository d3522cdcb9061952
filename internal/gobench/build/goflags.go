package build

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// goFlags holds the values of each flag in GOFLAGS, in order. Most reach the go command by
// themselves. Those that a flag of ours would replace, that name a file, or that are meant for the
// test binary, must be passed on.
type goFlags map[string][]string

func parseGoFlags(text string) (goFlags, error) {
	words, err := splitQuoted(text)
	if err != nil {
		return nil, fmt.Errorf("GOFLAGS: %w", err)
	}
	flags := goFlags{}
	for _, word := range words {
		name, value, hasValue := strings.Cut(strings.TrimLeft(word, "-"), "=")
		if !hasValue {
			value = "true"
		}
		name = strings.TrimPrefix(name, "test.")
		flags[name] = append(flags[name], value)
	}
	return flags, nil
}

// splitQuoted splits as the go command does: at spaces, but for a word that starts with a quote.
func splitQuoted(text string) ([]string, error) {
	const spaces = " \t\r\n"
	var words []string
	for text = strings.TrimLeft(text, spaces); text != ""; text = strings.TrimLeft(text, spaces) {
		var word string
		if quote := text[:1]; quote == `"` || quote == "'" {
			var closed bool
			word, text, closed = strings.Cut(text[1:], quote)
			if !closed {
				return nil, fmt.Errorf("a %s is not closed", quote)
			}
		} else {
			end := strings.IndexAny(text+" ", spaces)
			word, text = text[:end], text[end:]
		}
		words = append(words, word)
	}
	return words, nil
}

// last returns the value that counts for a flag that takes one, or "".
func (f goFlags) last(name string) string {
	if values := f[name]; len(values) > 0 {
		return values[len(values)-1]
	}
	return ""
}

// linkerFlags returns the arguments that add some flags to whichever of the user's -ldflags
// applies. The go command takes the last whose pattern matches the package, and no other.
func (f goFlags) linkerFlags(added string) []string {
	args := []string{"-ldflags=" + added}
	for _, value := range f["ldflags"] {
		args = append(args, "-ldflags="+strings.TrimSpace(value+" "+added))
	}
	return args
}

// overlayFile is the file of -overlay.
type overlayFile struct{ Replace map[string]string }

// overlay returns what the user's own overlay replaces, if there is one, with absolute paths.
func (f goFlags) overlay() (map[string]string, error) {
	replaced := map[string]string{}
	path := f.last("overlay")
	if path == "" {
		return replaced, nil
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("the overlay in GOFLAGS: %w", err)
	}
	var file overlayFile
	if err := json.Unmarshal(data, &file); err != nil {
		return nil, fmt.Errorf("the overlay in GOFLAGS, %s: %w", path, err)
	}
	for from, to := range file.Replace {
		if to != "" { // which deletes the file
			to = absolute(to)
		}
		replaced[absolute(from)] = to
	}
	return replaced, nil
}

// absolute cannot fail once the go command has run in the current folder.
func absolute(path string) string {
	path, _ = filepath.Abs(path)
	return path
}
