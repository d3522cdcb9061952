package param

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/numbers"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/present/table"
)

// Found is what [Find] has found.
type Found struct {
	Candidates []Candidate `json:"candidates"` // by falling effect
	Dropped    []Broken    `json:"dropped"`

	Untried    []string `json:"untried"`     // the numbers that may be reached, and that there was no time for
	ShortTests bool     `json:"short_tests"` // they were run with -short
	Caution    string   `json:"caution"`
}

// A Site is a number in the source.
type Site struct {
	Name  string         `json:"name"` // as --name takes it
	File  string         `json:"file"`
	Line  int            `json:"line"`
	Value numbers.Number `json:"value"`
}

// A Candidate is a number that the benchmarks reach.
type Candidate struct {
	Site

	// Effect is the greatest sure change that half or double makes in a benchmark, as the greater of the two costs over
	// the less, less 1. It is 0 if none is sure.
	Effect float64 `json:"effect"`

	// The benchmark that changes most, and its cost with each of the two values over that with the current one.
	Benchmark string        `json:"benchmark,omitzero"`
	Half      *result.Ratio `json:"half,omitzero"`
	Double    *result.Ratio `json:"double,omitzero"`

	Tested  bool   `json:"tested"` // the tests have passed with both values
	Command string `json:"command"`
}

// A Broken is a number for which half or double does not work.
type Broken struct {
	Site
	Reason string `json:"reason"`
}

const caution = "Tests that pass do not make a number safe to change: it may be a part of a format, a protocol or a " +
	"promise. That choice is the author's."

func (t *tuner) found(candidates []*candidate) *Found {
	f := &Found{
		Candidates: []Candidate{}, Dropped: []Broken{}, Untried: []string{}, ShortTests: t.isShort, Caution: caution,
	}
	for _, c := range candidates {
		k := t.knobs[c.knob]
		site := Site{Name: k.Selector(), Value: k.Number(k.Current)}
		site.File, site.Line = k.Position()
		site.File = relative(site.File)
		wasTimed := slices.ContainsFunc(c.pairings, func(p *pairing) bool { return len(p.logs[0]) > 0 })
		switch {
		case c.fault != "":
			f.Dropped = append(f.Dropped, Broken{site, c.fault})
		case len(c.pairings) > 0 && !wasTimed:
			f.Untried = append(f.Untried, site.Name)
		case t.probed[c.knob] || c.size(true) > 0: // without a probe, only an effect shows that it is reached
			f.Candidates = append(f.Candidates, t.candidateOf(c, site))
		}
	}
	slices.SortStableFunc(f.Candidates, func(a, b Candidate) int { return cmp.Compare(b.Effect, a.Effect) })
	return f
}

// relative returns a path from the current folder, if it lies below that.
func relative(path string) string {
	here, _ := os.Getwd() // without it the path stays whole
	if below, err := filepath.Rel(here, path); err == nil && filepath.IsLocal(below) {
		return below
	}
	return path
}

func (t *tuner) candidateOf(c *candidate, site Site) Candidate {
	found := Candidate{Site: site, Effect: math.Expm1(c.size(true)), Tested: c.tested}
	var tops []string
	for _, p := range c.strongest() {
		if name := t.leaves[p.benchmark].top.name; !slices.Contains(tops, name) {
			tops = append(tops, name)
		}
		if found.Benchmark == "" && len(p.logs[0]) > 0 {
			found.Benchmark = t.leaves[p.benchmark].name
			found.Half = new(findMargin.Interval(p.loss(0)).Ratio())
			found.Double = new(findMargin.Interval(p.loss(1)).Ratio())
		}
	}
	found.Command = t.commandFor(site.Name, tops)
	return found
}

// commandFor returns the one that tunes a number, on some top-level benchmarks unless the user has chosen others.
func (t *tuner) commandFor(name string, tops []string) string {
	words := []string{"tune", "param"}
	flag := func(name, value, usual string) {
		if value != usual {
			words = append(words, name, value)
		}
	}
	flag("--in", t.job.In, ".")
	flag("--name", name, "")
	bench := t.job.Bench
	if bench == "." && tops != nil {
		bench = driver.Pattern(slices.Sorted(slices.Values(tops)))
	}
	flag("--bench", bench, ".")
	flag("--skip", t.SkipEverywhere, "")
	flag("--objective", t.job.Objective, "")
	flag("--tags", t.Tags, "")
	if words = append(words, t.job.Packages...); len(t.TestFlags) > 0 {
		words = append(append(words, "--"), t.TestFlags...)
	}
	return commandLine(words)
}

var plainWord = regexp.MustCompile(`^[\w./:,=@+-]+$`)

// commandLine returns words as a shell takes them. It quotes a pattern whole, which stays easy to read and to edit.
func commandLine(words []string) string {
	for i, word := range words {
		if !plainWord.MatchString(word) {
			words[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(words, " ")
}

// Print writes a row for each number that has an effect, and then the command for each.
func (f *Found) Print(w io.Writer) error {
	t := &table.Table{Header: []string{"number", "place", "value", "effect", "at half", "at double", "on", "tests"}}
	var commands, idle, broken []string
	for _, c := range f.Candidates {
		if c.Effect == 0 {
			idle = append(idle, c.Name)
			continue
		}
		tests := "no time"
		if c.Tested {
			tests = "pass"
		}
		t.Add(c.Name, fmt.Sprintf("%s:%d", filepath.Base(c.File), c.Line), c.Value.String(), percent(c.Effect),
			verdict.Percent(c.Half.Estimate), verdict.Percent(c.Double.Estimate), c.Benchmark, tests)
		commands = append(commands, c.Command)
	}
	if commands == nil {
		fmt.Fprintln(w, "No number is known to have an effect on these benchmarks, at half or at double.")
		fmt.Fprintln(w, "Test files are not searched. You can tune any number with tune param --name FILE:LINE.")
	} else if err := t.Text(w); err != nil {
		return err
	}
	for i, command := range commands {
		if i == 0 {
			fmt.Fprintln(w)
		}
		table.PlainLines(w, command)
	}
	fmt.Fprintln(w)
	for _, b := range f.Dropped {
		broken = append(broken, b.Name)
	}
	for _, list := range []struct {
		what  string
		names []string
	}{
		{"Reached, with no sure effect", idle},
		{"Dropped, since half or double breaks a test or a benchmark", broken},
		{"Not tried, for want of time", f.Untried},
	} {
		if len(list.names) > 0 {
			table.PlainLines(w, list.what+": "+someOf(list.names)+".")
		}
	}
	if f.ShortTests {
		fmt.Fprintln(w, "The tests were run with -short.")
	}
	_, err := fmt.Fprintln(w, f.Caution)
	return err
}
