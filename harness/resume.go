package harness

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/crossover/crossover/internal/measure/samples"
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

// planDigest identifies what the experiments ask. The budget is no part of that.
func planDigest(queue []Experiment, values Values) string {
	hash := sha256.New()
	fmt.Fprintln(hash, values)
	for _, e := range queue {
		_ = json.NewEncoder(hash).Encode(e.record) // a record has no value that JSON lacks
		fmt.Fprintln(hash, e.job.Cases, e.Precision)
	}
	return fmt.Sprintf("%.8x", hash.Sum(nil))
}

// resume takes over the last run in the folder, if that is this one.
func (r *runner) resume() error {
	if len(r.earlier) == 0 {
		return fmt.Errorf("%s has no samples to resume from", r.Dir)
	}
	last := slices.MaxFunc(r.earlier, func(a, b *samples.Experiment) int { return a.Run.Started.Compare(b.Run.Started) }).Run
	var differs error
	switch {
	case last.Build != r.run.Build || last.Build == "":
		differs = errors.New("another build of the program")
	case last.Machine.Threads != r.run.Machine.Threads:
		differs = fmt.Errorf("a machine with %d threads", last.Machine.Threads)
	case last.Seed != r.run.Seed:
		differs = fmt.Errorf("the seed %d", last.Seed)
	case last.Plan != r.run.Plan:
		differs = errors.New("another config, or another choice of thresholds")
	}
	if differs != nil {
		return fmt.Errorf("cannot resume: the samples in %s are from %w; run it as before, or start afresh", r.Dir, differs)
	}
	r.run = last
	for _, e := range r.earlier {
		if e.Run.Started.Equal(last.Started) && e.Timed() {
			r.adopt(e)
		}
	}
	return nil
}
