package sweep

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/perf/benchfmt"

	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/names"
	"github.com/crossover/crossover/internal/gobench/pattern"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/search"
	"github.com/crossover/crossover/internal/measure/stats"
)

// A savedFile is the results of some other run.
type savedFile struct {
	machine  string
	series   []series
	declared benchfmt.UnitMetadataMap
	isGo     bool // so a name may end in its number of processors
}

// A series is the samples of one benchmark in one unit.
type series struct {
	names.Name
	unit    string
	samples []float64
}

func (o Options) readSaved() (*savedFile, error) {
	name, in := "standard input", o.Stdin
	if o.From != "-" {
		f, err := os.Open(o.From)
		if err != nil {
			return nil, err
		}
		defer f.Close()
		name, in = o.From, f
	}

	// Only JSON is held whole. A log may be of any length.
	const longestJSON = 256 << 20
	head, err := io.ReadAll(io.LimitReader(in, longestJSON))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	file, err := readJSON(name, head, o.warn)
	if file == nil && err == nil {
		file, err = o.readGo(name, io.MultiReader(bytes.NewReader(head), in))
	}
	if err != nil {
		return nil, err
	}
	if len(file.series) == 0 {
		return nil, fmt.Errorf("%s has no benchmark results; it should be the output of go test -bench, "+
			"or the JSON of Google Benchmark or of hyperfine", name)
	}
	file.machine = cmp.Or(file.machine, "the machine of "+filepath.Base(name))
	return file, nil
}

func (o Options) readGo(name string, r io.Reader) (*savedFile, error) {
	data, err := format.Read(name, r)
	if err != nil {
		return nil, err
	}
	for _, warning := range data.Warnings {
		o.warn(warning)
	}
	if len(data.Failed) > 0 {
		o.warn(name + " is of a run that failed, so some results may be missing")
	}
	file := &savedFile{declared: data.Units, isGo: true}
	var cpus []string
	groups := groupsOf(data.Keys)
	for _, key := range data.Keys {
		name := names.Name{Text: key.Name, Group: groups(key)}
		file.series = append(file.series, series{name, key.Unit, data.Samples[key]})
		if cpu := key.Config.Values()["cpu"]; cpu != "" && !slices.Contains(cpus, cpu) {
			cpus = append(cpus, cpu)
		}
	}
	file.machine = strings.Join(cpus, " and ")
	return file, nil
}

// groupsOf returns the function that names a key's package, and the settings in which some keys differ.
func groupsOf(keys []format.Key) func(format.Key) string {
	configs, settings := map[format.Config]bool{}, map[string]int{}
	for _, key := range keys {
		configs[key.Config] = true
	}
	linesOf := func(c format.Config) []string { return strings.Split(string(c), "\t") }
	for config := range configs {
		for _, line := range linesOf(config) {
			settings[line]++
		}
	}
	return func(key format.Key) string {
		own := slices.DeleteFunc(linesOf(key.Config), func(line string) bool { return settings[line] == len(configs) })
		return strings.Trim(key.Package+", "+strings.Join(own, ", "), ", ")
	}
}

func (o Options) sweepSaved(file *savedFile) ([]*search.Sweeper, error) {
	bench, err := pattern.ParseBench(o.Bench)
	if err != nil {
		return nil, fmt.Errorf("--bench: %w", err)
	}
	var chosen []series
	var units []string
	for _, s := range file.series {
		if !bench.Matches(s.Text) && !bench.Matches(format.WithoutProcs(s.Text)) {
			continue
		}
		if units = append(units, s.unit); s.unit != o.Unit {
			continue
		}
		if slices.Min(s.samples) < 0 {
			return nil, fmt.Errorf("%s has a negative figure in %s, so no ratio can be taken", s.Text, s.unit)
		}
		chosen = append(chosen, s)
	}
	if len(units) == 0 {
		return nil, fmt.Errorf("no benchmark in %s matches %q", o.From, o.Bench)
	}
	if err := o.checkUnit(units); err != nil {
		return nil, err
	}
	arrangement := names.Arrange(namesOf(chosen), o.Hints)
	if file.isGo {
		// Only its effect tells whether the end of a name such as Sort/quick-64 is a size.
		stripped := withoutProcs(chosen)
		if other := names.Arrange(namesOf(stripped), o.Hints); len(other.LeftOut) <= len(arrangement.LeftOut) &&
			len(other.Tables)+len(other.Doubts) > 0 || cellsIn(other) >= cellsIn(arrangement) {
			chosen, arrangement = stripped, other
		}
	}
	tables, err := o.arrange(arrangement)
	var sweepers []*search.Sweeper
	for _, t := range tables {
		sweepers = append(sweepers, o.filled(t, chosen, file.declared))
	}
	return sweepers, err
}

func namesOf(all []series) (list []names.Name) {
	for _, s := range all {
		list = append(list, s.Name)
	}
	return list
}

func cellsIn(a names.Arrangement) (cells int) {
	for _, t := range a.Tables {
		cells += len(t.Cells)
	}
	return cells
}

// withoutProcs takes the number of processors off each name. If there are several, each makes a group.
func withoutProcs(all []series) []series {
	all = slices.Clone(all)
	first := ""
	if len(all) > 0 {
		first = format.ProcsSuffix(all[0].Text)
	}
	differ := slices.ContainsFunc(all, func(s series) bool { return format.ProcsSuffix(s.Text) != first })
	for i, s := range all {
		if all[i].Text = format.WithoutProcs(s.Text); differ {
			procs := cmp.Or(strings.TrimPrefix(format.ProcsSuffix(s.Text), "-"), "1")
			all[i].Group = strings.TrimPrefix(s.Group+", GOMAXPROCS="+procs, ", ")
		}
	}
	return all
}

// filled returns the sweep of a table, with its samples as rounds.
func (o Options) filled(t *names.Table, all []series, declared benchfmt.UnitMetadataMap) *search.Sweeper {
	s := o.newSweeper(t, samples.Saved, declared)
	bySize := map[int]map[int][]float64{}
	for _, cell := range t.Cells {
		size := cell.Size(t.K)
		if bySize[size] == nil {
			bySize[size] = map[int][]float64{}
		}
		for _, one := range all {
			if one.Text == cell.Name && one.Group == t.Group {
				bySize[size][cell.Candidate] = append(bySize[size][cell.Candidate], one.samples...)
			}
		}
	}
	hasSingleRuns := false
	for _, size := range s.Field.Sizes {
		rounds := o.asRounds(bySize[size])
		hasSingleRuns = hasSingleRuns || len(rounds) == 1
		for _, round := range rounds {
			s.Add(size, false, search.Outcome{Round: round})
		}
	}
	note(s, "These runs were not paired, so a change in the machine's speed between them may pass for a difference.")
	if hasSingleRuns && !s.Field.Counts {
		note(s, "A single run shows nothing of its noise, which is taken to be 10%; repeat them, as with -count 10.")
	}
	s.End = &samples.End{}
	return s
}

// asRounds cuts each arm's samples into as many stretches as the others', and makes a round of their medians.
func (o Options) asRounds(byArm map[int][]float64) []samples.Round {
	const mostRounds = 20
	count := mostRounds
	for _, values := range byArm {
		count = min(count, len(values))
	}
	rounds := make([]samples.Round, count)
	for _, arm := range slices.Sorted(maps.Keys(byArm)) {
		for i := range rounds {
			values, r := byArm[arm], &rounds[i]
			stretch := slices.Clone(values[i*len(values)/count : (i+1)*len(values)/count])
			r.Arms, r.Calls = append(r.Arms, arm), append(r.Calls, len(stretch))
			r.Ns = append(r.Ns, o.figureOf(stats.Median(stretch)))
		}
	}
	return rounds
}
