package tuner

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/harness/suite"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/search"
)

// LoadRuns computes the results of each folder from its samples.
func LoadRuns(dirs []string) (runs []*result.Run, _ error) {
	if len(dirs) == 0 {
		return nil, errors.New("name the folder of a run, such as one under results/")
	}
	for _, dir := range dirs {
		if filepath.Base(dir) == samples.FileName {
			dir = filepath.Dir(dir)
		}
		experiments, err := samples.Load(dir)
		if errors.Is(err, fs.ErrNotExist) || err == nil && len(experiments) == 0 {
			return nil, fmt.Errorf("%s is not the folder of a run: there are no samples in %s",
				dir, filepath.Join(dir, samples.FileName))
		}
		if err != nil {
			return nil, err
		}
		run := search.Results(search.Current(experiments))
		inTableOrder(run)
		runs = append(runs, run)
	}
	return runs, nil
}

// inTableOrder sorts the results as the suite lists them, not as they were made.
func inTableOrder(run *result.Run) {
	knobs := suite.Knobs()
	place := func(name string) int {
		threshold, _, _ := strings.Cut(name, "/") // as in "matmul.strassen/naive"
		return slices.IndexFunc(knobs, func(k suite.Knob) bool { return k.Name == threshold })
	}
	order := func(a, b string) int { return cmp.Or(cmp.Compare(place(a), place(b)), cmp.Compare(a, b)) }
	slices.SortFunc(run.Cutoffs, func(a, b result.Cutoff) int { return order(a.Name, b.Name) })
	slices.SortFunc(run.Crossovers, func(a, b result.Crossover) int { return order(a.Name, b.Name) })
	slices.SortFunc(run.Comparisons, func(a, b result.Comparison) int { return cmp.Compare(a.Name, b.Name) })
}
