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
	var folders []string
	for _, dir := range dirs {
		if filepath.Base(dir) == samples.FileName {
			dir = filepath.Dir(dir)
		}
		folders = append(folders, filepath.Clean(dir))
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
	nameRuns(runs, folders)
	return runs, nil
}

// nameRuns names each run after its folder, or after the whole path where two folders have one name, and marks those
// that only that tells apart.
func nameRuns(runs []*result.Run, folders []string) {
	for i, run := range runs {
		run.Folder = folderName(folders[i])
		for j, other := range runs {
			if folders[j] == folders[i] {
				continue
			}
			if folderName(folders[j]) == folderName(folders[i]) {
				run.Folder = filepath.ToSlash(folders[i])
			}
			run.HasTwin = run.HasTwin || other.CPU == run.CPU && other.Path == run.Path
		}
	}
}

func folderName(dir string) string {
	if absolute, err := filepath.Abs(dir); err == nil {
		dir = absolute
	}
	return filepath.Base(dir)
}

// inTableOrder sorts the results as the suite lists them, not as they were made.
func inTableOrder(run *result.Run) {
	knobs := suite.Knobs()
	place := func(name string) int {
		threshold, _, _ := strings.Cut(name, "/") // as in "matmul.strassen/naive"
		return slices.IndexFunc(knobs, func(k suite.Knob) bool { return k.Name == threshold })
	}
	order := func(a, b string) int { return cmp.Or(cmp.Compare(place(a), place(b)), cmp.Compare(a, b)) }
	slices.SortStableFunc(run.Cutoffs, func(a, b result.Cutoff) int { return order(a.Name, b.Name) })
	slices.SortStableFunc(run.Crossovers, func(a, b result.Crossover) int { return order(a.Name, b.Name) })
	slices.SortStableFunc(run.Comparisons, func(a, b result.Comparison) int { return cmp.Compare(a.Name, b.Name) })
}
