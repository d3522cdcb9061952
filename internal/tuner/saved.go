package tuner

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"

	"github.com/crossover/crossover/harness/result"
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
			return nil, fmt.Errorf("%s is not the folder of a run: there are no samples in %s", dir, filepath.Join(dir, samples.FileName))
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
