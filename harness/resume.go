package harness

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"

	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/measure/schedule"
)

// buildDigest identifies the running program, or is "" if that cannot be read.
func buildDigest() string {
	path, err := os.Executable()
	if err != nil {
		return ""
	}
	f, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer f.Close()
	hash := sha256.New()
	if _, err := io.Copy(hash, f); err != nil {
		return ""
	}
	return fmt.Sprintf("%.8x", hash.Sum(nil))
}

// planDigest identifies what the tasks ask. The budget is no part of that, and nor are the
// values that the knobs which they tune start from: a finished run has changed those.
func planDigest(tasks []schedule.Task, values Values) string {
	hash := sha256.New()
	untuned := maps.Clone(values)
	for _, t := range tasks {
		if t.Record.Kind == samples.Cutoff {
			delete(untuned, t.Record.Name)
		}
		_ = json.NewEncoder(hash).Encode(t.Record) // a record has no value that JSON lacks
		fmt.Fprintln(hash, t.Cases)
	}
	fmt.Fprintln(hash, untuned)
	return fmt.Sprintf("%.8x", hash.Sum(nil))
}

// runToResume returns the last run of the records in a folder, if that is the same as this one.
func runToResume(dir string, records []*samples.Experiment, this *samples.Run) (*samples.Run, error) {
	if len(records) == 0 {
		return nil, fmt.Errorf("%s has no samples to resume from", dir)
	}
	byStart := func(a, b *samples.Experiment) int { return a.Run.Started.Compare(b.Run.Started) }
	last := slices.MaxFunc(records, byStart).Run
	var differs string
	switch {
	case last.Build != this.Build || last.Build == "":
		differs = "another build of the program"
	case last.Machine.Threads != this.Machine.Threads:
		differs = fmt.Sprintf("a machine with %d threads", last.Machine.Threads)
	case last.Seed != this.Seed:
		differs = fmt.Sprintf("the seed %d", last.Seed)
	case last.Plan != this.Plan:
		differs = "another config, or another choice of thresholds"
	default:
		return last, nil
	}
	return nil, fmt.Errorf("cannot resume: the samples in %s are from %s; run it as before, or start afresh",
		dir, differs)
}
