package format

import (
	"maps"
	"regexp"
	"slices"
	"strings"
)

// A Config is the configuration lines that a result stands under, but for its package: "key: value"
// for each, in order of key, with tabs between. It is text, so that keys can be compared.
type Config string

// NewConfig returns the Config of some values, by key.
func NewConfig(values map[string]string) Config {
	var lines []string
	for _, key := range slices.Sorted(maps.Keys(values)) {
		if values[key] != "" {
			lines = append(lines, key+": "+strings.ReplaceAll(values[key], "\t", " "))
		}
	}
	return Config(strings.Join(lines, "\t"))
}

// Values returns the values by key.
func (c Config) Values() map[string]string {
	values := map[string]string{}
	for line := range strings.SplitSeq(string(c), "\t") {
		if key, value, ok := strings.Cut(line, ": "); ok {
			values[key] = value
		}
	}
	return values
}

func (c Config) String() string { return strings.ReplaceAll(string(c), "\t", ", ") }

// configKey is the one line by which the cleaner hands a whole Config to the parser.
const configKey = "config"

// These keep that line within the parser's buffer.
const (
	maxConfigLine = 1000
	maxConfigKeys = 50
)

var (
	// A header is one of the lines that go test prints. It may follow any decoration.
	headerPattern = regexp.MustCompile(`(?:^|[\s|\]>])(goos|goarch|pkg|cpu): +(.*)$`)

	// Any other follows only the decoration that the headers have.
	settingPattern = regexp.MustCompile(`^(\p{Ll}[^\s\p{Lu}:]*):(?:\s+(.*))?$`)
)

// configLine notes the configuration that a line gives, if any.
func (c *cleaner) configLine(s *stream, text string, afterHeader bool) {
	if len(text) >= maxConfigLine || !strings.Contains(text, ":") {
		return
	}
	if at := headerPattern.FindStringSubmatchIndex(text); at != nil {
		// A message may well say "cpu: 50%".
		key := text[at[2]:at[3]]
		if key != "cpu" || afterHeader || s.settings[key] == "" && at[2] == 0 {
			s.inHeader = true
			s.prefix = len(strings.Fields(text[:at[2]]))
			if key == "goos" && s.settings[key] != "" {
				c.endRun(s)
			}
			c.set(s, key, text[at[4]:])
		}
		return
	}
	// What a benchmark prints as it runs is a message, whatever it looks like.
	if m := settingPattern.FindStringSubmatch(s.undecorated(text)); m != nil && s.pending == "" {
		c.set(s, m[1], m[2])
	}
}

// undecorated returns a line without the words that the log puts before each.
func (s *stream) undecorated(text string) string {
	for range s.prefix {
		end := strings.IndexAny(text, " \t")
		if end < 0 {
			return ""
		}
		text = strings.TrimLeft(text[end:], " \t")
	}
	return text
}

func (c *cleaner) set(s *stream, key, value string) {
	c.current = nil // so that the parser is told again
	old, known := s.settings[key]
	switch {
	case key == "pkg":
		s.pkg = value
		return
	case key == "goarch" && known && old != value: // go test may print no CPU for the new one
		delete(s.settings, "cpu")
	case !known && len(s.settings) >= maxConfigKeys:
		return
	}
	s.settings[key] = value
}
