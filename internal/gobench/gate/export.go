package gate

import (
	"encoding/json"
	"slices"
	"time"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/verdict"
)

// Benchmark lines do not say which runs were pairs, nor which pairs shared a layout. So the saved files
// have remarks, in JSON: a header, and then an entry for each benchmark.

// A header tells the two files of one run from any other two.
type header struct {
	Run       string  `json:"run"`
	Side      string  `json:"side"` // the name that the file was given
	Tolerance float64 `json:"tolerance"`

	Rules []verdict.Rule `json:"rules,omitzero"`
}

// An entry has a verdict, or else what it takes to reach one from the benchmark's lines.
type entry struct {
	Package string          `json:"package"`
	Name    string          `json:"name"`
	Verdict verdict.Verdict `json:"verdict,omitzero"`
	Note    string          `json:"note,omitzero"`

	Layouts []int              `json:"layouts,omitzero"` // the number of pairs in each
	Tests   int                `json:"tests,omitzero"`   // among which the risk was divided
	Steps   map[string]float64 `json:"steps,omitzero"`
	Edited  bool               `json:"edited,omitzero"`
	Inside  bool               `json:"inside,omitzero"`    // each pair is all the slices of two processes
	Screen  screen             `json:"screen,omitzero"`    // that it has passed
	Wanted  time.Duration      `json:"wanted_ns,omitzero"` // the budget that would settle it

	Causes map[string][]verdict.Cause `json:"causes,omitzero"` // by unit
}

func (g *gate) entries() []entry {
	var entries []entry
	addRows := func(rows []verdict.Row) {
		for _, row := range rows {
			entries = append(entries, entry{Package: row.Package, Name: row.Name, Verdict: row.Verdict, Note: row.Note})
		}
	}
	for _, b := range g.benchmarks {
		if b.Fault != nil || len(b.Layouts) == 0 {
			addRows(b.rows)
			continue
		}
		e := entry{
			Package: b.Key("").Package,
			Name:    b.Key("").Name,
			Note:    b.notes(),
			Tests:   b.among,
			Steps:   b.Steps,
			Edited:  b.edited,
			Inside:  !b.Apart,
			Wanted:  b.wanted,
		}
		if b.spared {
			e.Screen = b.screen
		}
		for _, row := range b.rows {
			if e.Causes == nil && row.Causes != nil {
				e.Causes = map[string][]verdict.Cause{}
			}
			if row.Causes != nil {
				e.Causes[row.Unit] = row.Causes
			}
		}
		for _, pairs := range b.Layouts {
			e.Layouts = append(e.Layouts, len(pairs))
		}
		entries = append(entries, e)
	}
	addRows(g.untimed)
	return entries
}

// Rejudge returns the gate's rows for its saved samples, under the rules of that run and then some more. It reports
// false unless they are the old and the new file of one run, with every line as it was.
func Rejudge(before, after *format.Data, rules verdict.Rules) (rows []verdict.Row, ok bool) {
	if !areOfOneRun(before, after) {
		return nil, false
	}
	h := headerOf(before)
	saved := verdict.Rules{Tolerance: h.Tolerance, List: h.Rules}
	rules = rules.After(h.Rules)
	rules.Tolerance = h.Tolerance
	covered := map[format.Key]bool{}
	for _, remark := range before.Remarks[1:] {
		var e entry
		if json.Unmarshal([]byte(remark), &e) != nil {
			return nil, false
		}
		key := format.Key{Package: e.Package, Name: e.Name, Unit: format.TimeUnit}
		covered[format.Key{Package: e.Package, Name: e.Name}] = true
		switch e.Verdict {
		case verdict.Unchanged:
			rows = append(rows, identicalRow(key, e.Note))
		case "":
			isAsJudged := rules.ToleranceOf(key) == saved.ToleranceOf(key)
			key.Unit = ""
			b, ok := e.benchmark(before.Runs[key], after.Runs[key])
			if !ok {
				return nil, false
			}
			if isAsJudged {
				b.wanted = e.Wanted
			}
			b.judge(rules, e.Tests, after.Units)
			if e.Screen != "" {
				b.spare()
			}
			for _, row := range b.rows {
				if row.Verdict == verdict.Regression {
					row.Causes = e.Causes[row.Unit]
				}
				rows = append(rows, row)
			}
		default:
			rows = append(rows, verdict.NewRow(key, e.Verdict, e.Note))
		}
	}
	return rows, len(covered) > 0 && covers(covered, before) && covers(covered, after)
}

// headerOf returns a file's header, which is zero if it has none.
func headerOf(data *format.Data) (h header) {
	if len(data.Remarks) == 0 || json.Unmarshal([]byte(data.Remarks[0]), &h) != nil {
		return header{}
	}
	return h
}

func areOfOneRun(before, after *format.Data) bool {
	first, second := headerOf(before), headerOf(after)
	if first.Side != fileNames[driver.Before] || second.Side != fileNames[driver.After] {
		return false
	}
	return first.Run == second.Run && slices.Equal(before.Remarks[1:], after.Remarks[1:])
}

// covers reports whether each benchmark in a file has an entry, as one that was added to it has not.
func covers(entries map[format.Key]bool, data *format.Data) bool {
	for key := range data.Runs {
		if !entries[key] {
			return false
		}
	}
	return true
}

// benchmark returns the entry's benchmark, if the runs are as many as it says.
func (e entry) benchmark(before, after []format.Result) (*benchmark, bool) {
	b := &benchmark{note: e.Note, edited: e.Edited, screen: e.Screen}
	b.Name = e.Name
	b.Apart = !e.Inside
	b.Origin = &driver.Origin{}
	b.Packages[driver.After] = &build.Package{ImportPath: e.Package}
	for _, count := range e.Layouts {
		if count <= 0 || count > min(len(before), len(after)) {
			return nil, false
		}
		pairs := make([]driver.Pair, count)
		for i := range pairs {
			pairs[i] = driver.Pair{driver.Before: before[i], driver.After: after[i]}
		}
		b.Add(len(b.Layouts), pairs)
		before, after = before[count:], after[count:]
	}
	b.Steps = e.Steps
	return b, len(before)+len(after) == 0
}
