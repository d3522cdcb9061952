package try

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/google/pprof/profile"

	"github.com/crossover/crossover/internal/atomicfile"
	"github.com/crossover/crossover/internal/gobench/cause"
)

// This file makes the profile for --pgo, from the benchmarks of the plain build.

// profileMark is a comment in it, so that a later run replaces no profile but such a one.
const profileMark = "from tune try"

// checkProfileFile fails, before any measuring, if keeping the profile would lose a file or cannot be done.
func checkProfileFile(path string) error {
	if path == "" {
		return nil
	}
	if info, err := os.Stat(filepath.Dir(path)); err != nil || !info.IsDir() {
		return fmt.Errorf("cannot write %s: there is no folder %s", path, filepath.Dir(path))
	}
	data, err := os.ReadFile(path)
	if errors.Is(err, os.ErrNotExist) || err == nil && len(data) == 0 {
		return nil
	}
	if err != nil {
		return err
	}
	if old, err := profile.ParseData(data); err != nil || !slices.Contains(old.Comments, profileMark) {
		return fmt.Errorf("%s is not from tune try, and would be lost; move it, or choose another --pgo-out", path)
	}
	return nil
}

// makeProfile gives each benchmark the same time, so that each has the same weight. It returns the path of the profile.
func (s *session) makeProfile(ctx context.Context) (string, error) {
	const enough, partOfBudget, least = 15 * time.Second, 10, 100 * time.Millisecond // at 100 samples a second
	s.say("profiling the benchmarks")
	leaves := slices.DeleteFunc(slices.Clone(s.leaves), func(l leaf) bool { return l.isLeftOut })
	each := min(enough, s.Budget/partOfBudget) / time.Duration(len(leaves))
	each = max(min(each, 2*s.Benchtime), least)
	path := filepath.Join(filepath.Dir(s.suites[0].Binary.Path), "benchmarks.pgo")
	var files [][]byte
	for _, l := range leaves {
		binary := s.suites[l.suite].Binary.With("-test.cpuprofile=" + path)
		_, failure := s.Run(ctx, binary, l.name, each.String())
		if data, err := os.ReadFile(path); failure == nil && err == nil { // measuring it will report a failure
			files = append(files, data)
		}
	}
	if len(files) == 0 {
		return "", errors.New("no benchmark runs by itself under the profiler")
	}
	merged, err := cause.Merge(files, func(file string) string { return file })
	if err != nil {
		return "", err
	}
	merged.Comments = []string{profileMark}
	var data bytes.Buffer
	if err := merged.Write(&data); err != nil {
		return "", err
	}
	if s.PGOOut != "" {
		if err := atomicfile.Write(s.PGOOut, data.Bytes()); err != nil {
			return "", err
		}
	}
	return path, os.WriteFile(path, data.Bytes(), 0o666)
}
