package sweep

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/names"
)

// A hyperfineFile is what hyperfine writes under --export-json.
type hyperfineFile struct {
	Results []hyperfineResult `json:"results"`
}

type hyperfineResult struct {
	Command    string            `json:"command"` // with its parameters filled in
	Parameters map[string]string `json:"parameters"`
	Times      []float64         `json:"times"`
	Median     float64           `json:"median"`
	Mean       float64           `json:"mean"`
	Memory     []float64         `json:"memory_usage_byte"`
	ExitCodes  []*int            `json:"exit_codes"` // nil for a signal
}

func (f hyperfineFile) saved(warn func(string)) *savedFile {
	file := &savedFile{}
	templates := f.templates()
	for i, r := range f.Results {
		if slices.ContainsFunc(r.ExitCodes, func(code *int) bool { return code == nil || *code != 0 }) {
			warn(fmt.Sprintf("leaving out %q, which failed", r.Command))
			continue
		}
		name := names.Name{Text: r.Command, Fields: []names.Field{{Key: "command", Value: templates[i]}}}
		for _, key := range slices.Sorted(maps.Keys(r.Parameters)) {
			name.Fields = append(name.Fields, names.Field{Key: key, Value: r.Parameters[key]})
			if !strings.Contains(templates[i], "{"+key+"}") { // as when only the preparation has it
				name.Text += fmt.Sprintf(" (%s = %s)", key, r.Parameters[key])
			}
		}
		if len(r.Times) == 0 {
			r.Times = []float64{cmp.Or(r.Median, r.Mean)}
		}
		file.series = append(file.series, series{name, format.TimeUnit, r.Times})
		if len(r.Memory) > 0 {
			file.series = append(file.series, series{name, "peak-B", r.Memory})
		}
	}
	return file
}

// templates returns each command as it was typed, with the names of its parameters. A value may be in a command by
// chance, as 1 is in "head -1 file1". So each takes the guess that explains most commands.
func (f hyperfineFile) templates() []string {
	explained := map[string]int{}
	for _, r := range f.Results {
		explained[r.guess()] = 0
	}
	guesses := slices.Sorted(maps.Keys(explained))
	for _, guess := range guesses {
		for _, r := range f.Results {
			if r.isFrom(guess) {
				explained[guess]++
			}
		}
	}
	slices.SortStableFunc(guesses, func(a, b string) int { return explained[b] - explained[a] })
	templates := make([]string, len(f.Results))
	for i, r := range f.Results {
		templates[i] = r.Command
		if at := slices.IndexFunc(guesses, r.isFrom); at >= 0 {
			templates[i] = guesses[at]
		}
	}
	return templates
}

// guess puts each parameter's name wherever its value stands, unless that is within a longer number.
func (r hyperfineResult) guess() string {
	keyOf := map[string]string{}
	for _, key := range slices.Sorted(maps.Keys(r.Parameters)) {
		keyOf[r.Parameters[key]] = key
	}
	delete(keyOf, "")
	var alternatives []string
	for value := range keyOf {
		alternatives = append(alternatives, regexp.QuoteMeta(value))
	}
	pattern, err := regexp.Compile(strings.Join(append(alternatives, `\d+`), "|"))
	if err != nil {
		return r.Command
	}
	pattern.Longest()
	return pattern.ReplaceAllStringFunc(r.Command, func(value string) string {
		if key, ok := keyOf[value]; ok {
			return "{" + key + "}"
		}
		return value
	})
}

func (r hyperfineResult) isFrom(template string) bool {
	for key, value := range r.Parameters {
		template = strings.ReplaceAll(template, "{"+key+"}", value)
	}
	return template == r.Command
}
